// Tells whatever runs Cairn that a notification waits. It is an event of the process, which all bundles share.
import type { DiskPath } from './paths.js';

const EVENT = 'cairn:queued';
const events: NodeJS.EventEmitter = process;

export function announceQueued(root: DiskPath): void {
  events.emit(EVENT, root);
}

export function onQueued(listener: (root: DiskPath) => void): void {
  events.on(EVENT, listener);
}
