import type { FSWatcher } from 'chokidar';
import { readDevice, updateDevice } from '../../../core/vault/device.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { deviceHistories } from './histories.js';
import { runImport } from './import.js';
import type { ImportReport } from './tally.js';

export interface FollowOptions {
  onImport?: (report: ImportReport) => void;
  onError?: (error: unknown) => void;
}

const CHECK_MS = 2000;
/** After an import, wait this many times as long as it took. A busy agent then costs at most a tenth of a core. */
const REST_FACTOR = 10;

/** The choice is this device's alone: nothing that arrives by git can start copying its histories. */
export function setFollowing(root: DiskPath, follow: boolean): void {
  const others = (readDevice().followingVaults ?? []).filter((vault) => vault !== root);
  updateDevice({ followingVaults: follow ? [...others, root] : others });
}

/** Imports the coding agents' histories whenever they change, for as long as the person has opted in. */
export class HistoryFollower {
  private watchers: FSWatcher[] = [];
  private watched = '';
  private changed = false;
  private closed = false;
  private timer: NodeJS.Timeout | undefined;
  private working: Promise<void>;

  constructor(
    private readonly vault: Vault,
    private readonly options: FollowOptions = {},
  ) {
    this.working = this.check();
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await this.working;
    await Promise.all(this.watchers.map((watcher) => watcher.close()));
  }

  private async check(): Promise<void> {
    const started = performance.now();
    try {
      await this.subscribe();
      if (this.changed) {
        this.changed = false;
        const report = await runImport({ ...this.vault, progress: () => {} }, [], false);
        this.options.onImport?.(report);
      }
    } catch (error) {
      this.options.onError?.(error);
    }
    if (this.closed) return;
    const rest = Math.min(60_000, Math.max(CHECK_MS, (performance.now() - started) * REST_FACTOR));
    this.timer = setTimeout(() => {
      this.working = this.check();
    }, rest);
  }

  /** Notices an opt-in, an opt-out, and an agent's folder that has appeared. */
  private async subscribe(): Promise<void> {
    const histories = readDevice().followingVaults?.includes(this.vault.root) ? deviceHistories() : [];
    const wanted = histories.map(({ folder }) => folder).join('\n');
    if (wanted === this.watched) return;
    await Promise.all(this.watchers.map((watcher) => watcher.close()));
    const { watch } = await import('chokidar');
    this.watchers = histories.map(({ folder, depth }) =>
      watch(folder, { depth, followSymlinks: false, ignorePermissionErrors: true })
        // Reading a database touches its `-shm` file, which must not start another import.
        .on('all', (_event, file) => {
          this.changed ||= !file.endsWith('-shm');
        })
        .on('error', (error) => this.options.onError?.(error)),
    );
    this.watched = wanted;
    this.changed = histories.length > 0;
  }
}
