import fs from 'node:fs';
import type { ProgressListener } from '../progress.js';
import { ensureCacheFolder } from '../vault/cache-folder.js';
import { statIfPresent } from '../vault/files.js';
import { type DiskPath, diskPath } from '../vault/paths.js';
import { Database, isDamaged } from './database.js';
import { liveWatcher } from './presence.js';
import type { Refreshed, RefreshOptions } from './refresh.js';
import { isCurrent } from './schema.js';

type Role = 'reader' | 'writer';

/** A vault's index. Any number of processes can share it, and it mends itself when it is damaged or deleted. */
export class VaultIndex {
  /** Two connections, so that a read in this process never sees a refresh half done. */
  private readonly connections = new Map<Role, Database>();
  private writing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly root: DiskPath,
    private readonly progress: ProgressListener,
  ) {}

  refresh(options: RefreshOptions = {}): Promise<Refreshed> {
    const refreshed = this.writing.then(async () => {
      const { refreshIndex } = await import('./refresh.js');
      return this.mending('writer', (db) => refreshIndex(this.root, db, options, this.progress));
    });
    this.writing = refreshed.catch(() => {});
    return refreshed;
  }

  /** Runs `query` on one consistent snapshot. With `refresh`, the index is first brought up to date. */
  async read<T>(query: (db: Database) => T, { refresh }: { refresh: boolean }): Promise<T> {
    if (refresh && liveWatcher(this.root) === null) await this.refresh();
    return this.mending('reader', async () => {
      if (!isCurrent(this.connect('reader'))) await this.refresh();
      const db = this.connect('reader');
      db.exec('BEGIN');
      try {
        return query(db);
      } finally {
        db.rollback();
      }
    });
  }

  /** How many files the index knows, without building it. Null when it has yet to be built. */
  size(): Promise<number | null> {
    return this.mending('reader', async (db) =>
      isCurrent(db) ? (db.column<number>('SELECT count(*) FROM files')[0] ?? 0) : null,
    );
  }

  async close(): Promise<void> {
    await this.writing;
    this.disconnect();
  }

  private disconnect(): void {
    for (const db of this.connections.values()) db.close();
    this.connections.clear();
  }

  private connect(role: Role): Database {
    const open = this.connections.get(role);
    if (open && !open.isOrphaned) return open;
    open?.close();
    this.connections.delete(role);
    const file = this.file();
    if (statIfPresent(file)?.isFile() === false) fs.rmSync(file, { recursive: true });
    const db = new Database(file);
    this.connections.set(role, db);
    return db;
  }

  private file(): DiskPath {
    return diskPath(ensureCacheFolder(this.root), 'index.db');
  }

  /** Runs `work` again on a new file when the old one proves damaged, or was deleted under it. */
  private async mending<T>(role: Role, work: (db: Database) => Promise<T>): Promise<T> {
    for (let attemptsLeft = 2; ; attemptsLeft--) {
      const db = this.connect(role);
      try {
        return await work(db);
      } catch (error) {
        if (attemptsLeft === 0 || !(isDamaged(error) || db.isOrphaned)) throw error;
        await this.discard(db);
      }
    }
  }

  private async discard(damaged: Database): Promise<void> {
    const { withLock } = await import('../vault/lock.js');
    await withLock(this.root, 'index', () => {
      // Another process may have replaced it already.
      if (damaged.isOrphaned) return;
      // Windows removes no file that is open.
      if (process.platform === 'win32') this.disconnect();
      for (const suffix of ['-wal', '-shm', '']) fs.rmSync(this.file() + suffix, { force: true, recursive: true });
    });
  }
}
