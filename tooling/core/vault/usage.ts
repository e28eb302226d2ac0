// How often this device has used each fact. It stays out of the vault, so that reading changes no tracked file.
import * as z from 'zod';
import { today } from '../text/dates.js';
import { DeviceState } from './device-state.js';
import type { DiskPath } from './paths.js';

const usageSchema = z.object({ days: z.number(), last: z.string() });
export type Usage = z.output<typeof usageSchema>;

const stateOf = (root: DiskPath): DeviceState<Usage> => new DeviceState(root, 'use', usageSchema);

export function readUsage(root: DiskPath): Map<string, Usage> {
  try {
    return stateOf(root).all();
  } catch {
    return new Map();
  }
}

/** A day counts once, so that a busy session cannot outweigh months of use. */
export function recordUse(root: DiskPath, paths: readonly string[]): void {
  const day = today();
  try {
    stateOf(root).update(paths, (usage) =>
      usage?.last === day && usage.days > 0 ? usage : { days: (usage?.days ?? 0) + 1, last: day },
    );
  } catch {
    // Reading must work where the device's folder cannot be written.
  }
}

/** A fact from an old conversation is new to this device, so its decay starts now. */
export function recordArrival(root: DiskPath, path: string): void {
  stateOf(root).update([path], (usage) => usage ?? { days: 0, last: today() });
}
