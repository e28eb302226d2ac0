import { once } from 'node:events';
import fs from 'node:fs';
import { type FSWatcher, watch } from 'chokidar';
import { CairnError, codeOf, messageOf } from '../errors.js';
import { IgnoreRules } from '../vault/ignore-rules.js';
import { folderOf, fromDisk, nameOf, SETTINGS_FILE, type VaultPath } from '../vault/paths.js';
import type { Vault } from '../vault/vault.js';
import { announceWatcher, HEARTBEAT_MS, withdrawWatcher } from './presence.js';
import type { Refreshed } from './refresh.js';
import { currentRevision } from './revision.js';

export interface WatchOptions {
  /** Called once the index holds a change. Its lists are empty when another process indexed the change first. */
  onChange?: (refreshed: Refreshed) => void;
  /** The watcher carries on after an error. */
  onError?: (error: unknown) => void;
}

/** Long enough for the events of one save to arrive together. */
const SETTLE_MS = 10;
/** An editor that saves by deleting and creating gets this long before its note counts as removed. */
const REMOVAL_GRACE_MS = 500;
/** Past this many paths, as in a checkout, commands stop relying on the watcher until it has caught up. */
const BURST_PATHS = 50;
/** Past this many, one walk of the vault is cheaper than a look at each. */
const RESCAN_PATHS = 2000;
const RETRY_MS = 3000;
/** Without events, the whole vault is looked at this often, or so that it takes a tenth of the time. */
const LOOK_AGAIN_MS = 2000;

const WHOLE_VAULT = '' as VaultPath;

/** Keeps a vault's index fresh while files change. */
export class Watcher {
  /** Paths to look at, each with the time from which to do so. */
  private readonly pending = new Map<VaultPath, number>();
  private files: FSWatcher | undefined;
  private rulesChanged = true;
  /** Events may have been missed, so commands must look for themselves. */
  private unreliable = false;
  private lastRevision: number | undefined;
  private behind = true;
  private closed = false;
  private timer: NodeJS.Timeout | undefined;
  private timerDue = Number.POSITIVE_INFINITY;
  private working: Promise<void> = Promise.resolve();
  private readonly heartbeat = setInterval(() => this.announce(), HEARTBEAT_MS);
  /** Settles once every file is watched and the index has caught up. */
  readonly ready: Promise<void>;

  constructor(
    private readonly vault: Vault,
    private readonly options: WatchOptions = {},
  ) {
    this.pending.set(WHOLE_VAULT, 0);
    this.ready = this.flush();
  }

  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.heartbeat);
    clearTimeout(this.timer);
    withdrawWatcher(this.vault.root);
    await this.working;
    await this.files?.close();
  }

  /** Watches anew, since which folders are watched depends on the ignore rules. */
  private async subscribe(): Promise<void> {
    const { root } = this.vault;
    const rules = new IgnoreRules(root, this.vault.settings().ignore);
    this.rulesChanged = this.unreliable = false;
    await this.files?.close();
    const ignored = (file: string, stats?: fs.Stats): boolean => {
      const path = fromDisk(root, file);
      if (!path) return false;
      if (isRulesFile(path)) return rules.ignores(folderOf(path), true);
      // chokidar first asks without knowing whether the path is a folder.
      return stats ? rules.ignores(path, stats.isDirectory()) : rules.ignores(path, true) && rules.ignores(path, false);
    };
    const files = watch(root, {
      ignored,
      ignoreInitial: true,
      followSymlinks: false,
      atomic: false,
      ignorePermissionErrors: true,
    });
    this.files = files;
    files.on('all', (event, file) => this.notice(fromDisk(root, file), event.startsWith('unlink')));
    files.on('error', (error) => {
      if (this.unreliable) return;
      this.unreliable = true;
      this.options.onError?.(explainFallback(error));
      this.announce();
      this.enqueue(WHOLE_VAULT, LOOK_AGAIN_MS);
    });
    await once(files, 'ready').catch(() => {});
  }

  private notice(path: VaultPath | null, removed: boolean): void {
    if (path === null) return;
    const changesRules = isRulesFile(path);
    this.rulesChanged ||= changesRules;
    if (!this.behind && (changesRules || this.pending.size >= BURST_PATHS)) {
      this.behind = true;
      this.announce();
    }
    this.enqueue(changesRules ? WHOLE_VAULT : path, removed ? REMOVAL_GRACE_MS : SETTLE_MS);
  }

  private enqueue(path: VaultPath, delayMs: number): void {
    const due = performance.now() + delayMs;
    this.pending.set(path, due);
    this.wakeAt(due);
  }

  private wakeAt(due: number): void {
    if (this.closed || due >= this.timerDue) return;
    clearTimeout(this.timer);
    this.timerDue = due;
    this.timer = setTimeout(() => void this.flush(), Math.max(1, Math.ceil(due - performance.now())));
  }

  private flush(): Promise<void> {
    this.timerDue = Number.POSITIVE_INFINITY;
    this.working = this.working.then(async () => {
      if (this.closed) return;
      try {
        await this.indexDuePaths();
      } catch (error) {
        this.options.onError?.(error);
        this.behind = true;
        this.enqueue(WHOLE_VAULT, RETRY_MS);
      }
      for (const due of this.pending.values()) this.wakeAt(due);
      this.announce();
    });
    return this.working;
  }

  private async indexDuePaths(): Promise<void> {
    const now = performance.now();
    const paths = [...this.pending].filter(([, due]) => due <= now).map(([path]) => path);
    if (paths.length === 0) return;
    for (const path of paths) this.pending.delete(path);
    const wholeVault = paths.includes(WHOLE_VAULT);
    if (wholeVault && this.rulesChanged) await this.subscribe();
    const refreshed = await this.vault.index.refresh(wholeVault || paths.length > RESCAN_PATHS ? {} : { paths });
    if (this.pending.size === 0) this.behind = false;
    const isLookingRound = this.unreliable && wholeVault;
    if (isLookingRound) {
      // Other programs need the watches more than half a watcher does.
      await this.files?.close();
      this.enqueue(WHOLE_VAULT, Math.max(LOOK_AGAIN_MS, Math.min(60_000, 10 * (performance.now() - now))));
    }
    const revision = isLookingRound
      ? (await this.vault.index.read(currentRevision, { refresh: false })).number
      : undefined;
    if (revision === undefined || revision !== this.lastRevision) this.options.onChange?.(refreshed);
    this.lastRevision = revision;
  }

  private announce(): void {
    const { root } = this.vault;
    try {
      if (this.closed || this.behind || this.unreliable || !fs.existsSync(root)) withdrawWatcher(root);
      else announceWatcher(root);
    } catch {
      // Without the mark, commands refresh for themselves.
    }
  }
}

function isRulesFile(path: VaultPath): boolean {
  return path === SETTINGS_FILE || nameOf(path) === '.gitignore';
}

function explainFallback(error: unknown): CairnError {
  const cause = /^(?:ENOSPC|EMFILE)$/.test(codeOf(error) ?? '')
    ? "The system's limit of watched folders is reached. On Linux, raise fs.inotify.max_user_watches and max_user_instances."
    : `Watching failed: ${messageOf(error)}.`;
  return new CairnError('system', `${cause} Until it is restarted, Cairn looks for changes every few seconds instead.`);
}
