// What arrives by git does nothing on this device until the person has accepted that exact content.

import * as z from 'zod';
import { DeviceState } from './device-state.js';
import type { DiskPath } from './paths.js';
import { ACTOR_VARIABLE } from './person.js';

/** Something in the vault that could act on this device. */
export interface Trustable {
  /** Its kind and name, such as `model:chat`. */
  id: string;
  /** All that decides what it does, as a person can review it. */
  content: string;
}

/** The accepted content of each id. */
export function trusted(root: DiskPath): DeviceState<string> {
  return new DeviceState(root, 'trust', z.string());
}

export function isTrusted(root: DiskPath, { id, content }: Trustable): boolean {
  return trusted(root).get(id) === content;
}

export function accept(root: DiskPath, { id, content }: Trustable): void {
  // What an agent adds waits for the person, however it was added.
  if (!process.env[ACTOR_VARIABLE]) trusted(root).set(id, content);
}
