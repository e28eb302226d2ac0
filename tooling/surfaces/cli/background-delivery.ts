import { liveWatcher } from '../../core/index/presence.js';
import { startDetached } from '../../core/processes.js';
import { logTrouble } from '../../core/vault/device-log.js';
import { onQueued } from '../../core/vault/queued.js';

const REST_MS = 1000;

/** Where no watcher runs, a detached process sends what this one queues, so that nobody waits for a network. */
export function deliverInBackground(): void {
  let started = Number.NEGATIVE_INFINITY;
  onQueued((root) => {
    if (performance.now() - started < REST_MS || liveWatcher(root) !== null) return;
    started = performance.now();
    startDetached(root, ['notify', 'flush', '--wait', '1m', '--after', `${REST_MS}`], (error) =>
      logTrouble('notify', error),
    );
  });
}
