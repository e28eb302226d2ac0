import { backoffMs } from '../../../core/backoff.js';
import type { Settings } from '../../../core/settings/settings.js';
import type { Vault } from '../../../core/vault/vault.js';
import { syncAndAlert } from '../../governance/sync-alerts/index.js';
import type { SyncReport } from '../../sync/index.js';

export interface AutoSyncOptions {
  /** Syncs whatever `sync.auto` says, and overrides the settings' timing. */
  always?: { quietSeconds?: number; pollSeconds?: number };
  onSync?: (report: SyncReport) => void;
  onError?: (error: unknown) => void;
}

const MAX_BACKOFF_MS = 15 * 60_000;

/** After each failure in a row the wait doubles. */
export function secondsUntilNextPoll(pollSeconds: number, failures: number): number {
  const firstMs = pollSeconds * 1000;
  return backoffMs(failures + 1, { firstMs, maxMs: Math.max(firstMs, MAX_BACKOFF_MS), jitter: 0 }) / 1000;
}

/** Syncs once edits have paused, and polls the remote in between. */
export class AutoSync {
  private timer: NodeJS.Timeout | undefined;
  private working: Promise<void> = Promise.resolve();
  private settings: Settings['sync'] | undefined;
  private failures = 0;
  private lastChange = Number.NEGATIVE_INFINITY;
  private isSyncing = false;
  private closed = false;

  constructor(
    private readonly vault: Vault,
    private readonly options: AutoSyncOptions,
  ) {
    this.wakeIn(0);
  }

  /** Call this when files have changed. */
  noticeChange(): void {
    this.lastChange = performance.now();
    if (!this.isSyncing && this.failures === 0) this.wakeIn(this.timing().quietSeconds);
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await this.working;
  }

  private timing(): { isOn: boolean; quietSeconds: number; pollSeconds: number } {
    const { always } = this.options;
    try {
      this.settings = this.vault.settings().sync;
    } catch {
      // The watcher reports broken settings. The last good ones stand, since a sync may bring the repair.
    }
    const { auto = false, quiet_seconds: quiet = 5, poll_seconds: poll = 60 } = this.settings ?? {};
    return {
      isOn: auto || always !== undefined,
      quietSeconds: always?.quietSeconds ?? quiet,
      pollSeconds: always?.pollSeconds ?? poll,
    };
  }

  private wakeIn(seconds: number): void {
    clearTimeout(this.timer);
    if (this.closed) return;
    this.timer = setTimeout(
      () => {
        this.working = this.sync();
      },
      Math.min(seconds * 1000, 2 ** 31 - 1),
    );
  }

  private async sync(): Promise<void> {
    const { isOn, quietSeconds, pollSeconds } = this.timing();
    const started = performance.now();
    this.isSyncing = true;
    try {
      const report = isOn ? await syncAndAlert(this.vault, { unattended: true }) : undefined;
      if (report) this.options.onSync?.(report);
      this.failures = 0;
    } catch (error) {
      this.failures++;
      this.options.onError?.(error);
    }
    this.isSyncing = false;
    this.wakeIn(
      this.failures === 0 && this.lastChange > started
        ? quietSeconds
        : secondsUntilNextPoll(pollSeconds, this.failures),
    );
  }
}
