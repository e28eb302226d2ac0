// The other vaults that this one knows. `cairn.yaml` says what each is, and the device where it lies.

import * as z from 'zod';
import { toYaml } from '../note/compose.js';
import { type memberSchema, vaultsInUse } from '../settings/sections/vaults.js';
import { readSection } from '../settings/settings.js';
import { DeviceState } from './device-state.js';
import { type DiskPath, diskPath } from './paths.js';
import { isTrusted, type Trustable } from './trust.js';

/** What a vault calls itself among the others. */
export const SELF = 'self';

/** `isClone` marks a copy that Cairn made, and keeps fresh. */
const placeSchema = z.object({
  /** Absent while the first clone keeps failing. */
  folder: z.string().optional(),
  isClone: z.boolean(),
  url: z.string().optional(),
  fetched: z.number().default(0),
  trouble: z.string().optional(),
});
export const places = (root: DiskPath): DeviceState<z.output<typeof placeSchema>> =>
  new DeviceState(root, 'member', placeSchema);

export interface Member extends z.output<typeof memberSchema> {
  name: string;
  /** Null until this device has it. */
  folder: DiskPath | null;
  trusted: boolean;
}

export const asTrustable = (name: string, entry: z.output<typeof memberSchema>): Trustable => ({
  id: `vault:${name}`,
  content: toYaml(entry),
});

export function writtenMembers(root: DiskPath): [string, z.output<typeof memberSchema>][] {
  return Object.entries(readSection(root, 'vaults', vaultsInUse));
}

export function membersOf(root: DiskPath): Member[] {
  return writtenMembers(root).map(([name, entry]) => {
    const place = places(root).get(name);
    return {
      name,
      ...entry,
      folder: place?.folder && place.url === entry.url ? diskPath(place.folder) : null,
      trusted: isTrusted(root, asTrustable(name, entry)),
    };
  });
}
