// Holds what has been read on the disk, since the messages of one thread may lie anywhere in a mailbox.

import fs from 'node:fs';
import { addTo } from '../../../core/collections.js';
import { Database } from '../../../core/index/database.js';
import { ensureCacheFolder } from '../../../core/vault/cache-folder.js';
import { type DiskPath, diskPath } from '../../../core/vault/paths.js';

export interface Staged {
  type: string;
  file: string;
  keys: string[];
  redacted: number;
  item: unknown;
}

export class Staging {
  private readonly file: DiskPath;
  private readonly db: Database;
  /** Each key leads, by way of others, to the one that stands for its group. */
  private readonly leaders = new Map<string, string>();
  private readonly firstKeys: string[] = [];

  /** The caller holds the import's lock. */
  constructor(root: DiskPath) {
    this.file = diskPath(ensureCacheFolder(root), 'staging.db');
    fs.rmSync(this.file, { force: true });
    this.db = new Database(this.file);
    this.db.exec('PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; CREATE TABLE items (json TEXT); BEGIN');
  }

  add(staged: Staged): void {
    const [first = '', ...others] = staged.keys;
    for (const key of others)
      if (this.leaderOf(key) !== this.leaderOf(first)) this.leaders.set(this.leaderOf(key), this.leaderOf(first));
    this.db.run('INSERT INTO items VALUES (?)', JSON.stringify(staged));
    this.firstKeys.push(first);
  }

  /** Each group is read when it is called for. */
  groups(): (() => Staged[])[] {
    const rows = new Map<string, number[]>();
    for (const [at, key] of this.firstKeys.entries()) addTo(rows, this.leaderOf(key), at + 1);
    const read = (row: number): Staged =>
      JSON.parse(this.db.first<{ json: string }>('SELECT json FROM items WHERE rowid = ?', row)?.json ?? '');
    return [...rows.values()].map((group) => () => group.map(read));
  }

  close(): void {
    this.db.close();
    fs.rmSync(this.file, { force: true });
  }

  private leaderOf(key: string): string {
    let leader = key;
    for (let next = this.leaders.get(leader); next !== undefined; next = this.leaders.get(leader)) leader = next;
    if (leader !== key) this.leaders.set(key, leader);
    return leader;
  }
}
