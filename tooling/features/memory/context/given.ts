// What the hooks have given each session, so that the person can see it. It stays on this device.
import * as z from 'zod';
import { DAY_MS } from '../../../core/clock.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { DiskPath } from '../../../core/vault/paths.js';

const givenSchema = z.object({
  time: z.string(),
  kind: z.enum(['start', 'prompt']),
  text: z.string(),
  reasons: z.array(z.object({ section: z.string(), source: z.string(), why: z.string() })),
});
export type Given = z.output<typeof givenSchema>;

/** The first, and the last so many. */
const MAX_KEPT = 30;
const KEPT_MS = 90 * DAY_MS;

const records = (root: DiskPath): DeviceState<Given[]> => new DeviceState(root, 'given', z.array(givenSchema));

/** Oldest first. */
export const givenTo = (root: DiskPath, session: string): Given[] => records(root).get(session) ?? [];

export function recordGiven(root: DiskPath, session: string, given: Omit<Given, 'time'>): void {
  if (given.text === '') return;
  const entry = { time: new Date().toISOString(), ...given };
  records(root).update([session], (earlier = []) => [
    ...earlier.slice(0, 1),
    ...earlier.slice(1).slice(1 - MAX_KEPT),
    entry,
  ]);
}

export function forgetOldGiven(root: DiskPath): void {
  const isOld = (all: Given[]): boolean => Date.now() - Date.parse(all.at(-1)?.time ?? '') > KEPT_MS;
  records(root).update(
    [...records(root).all()].flatMap(([session, all]) => (isOld(all) ? [session] : [])),
    () => undefined,
  );
}
