import { join } from 'node:path';
import * as z from 'zod';
import { DeviceState } from '../../core/vault/device-state.js';
import { type DiskPath, realPath } from '../../core/vault/paths.js';

/** For each file, the hashes that Cairn may have left in it. There are two while it is being replaced. */
const placedSchema = z.object({
  folder: z.string(),
  item: z.string(),
  files: z.record(z.string(), z.array(z.string())),
});

/** What `install` has written on this device. */
export const placements = (root: DiskPath): DeviceState<z.output<typeof placedSchema>> =>
  new DeviceState(root, 'installed', placedSchema);

/** Such a file is a translation of the vault's, and so never a source for it. */
export function installedFiles(root: DiskPath): Set<string> {
  return new Set(
    [...placements(root).all().values()].flatMap(({ folder, files }) =>
      Object.keys(files).map((path) => realPath(join(folder, path))),
    ),
  );
}
