import fs from 'node:fs';
import { dirname } from 'node:path';
import type * as z from 'zod';
import { Database, isDamaged } from '../index/database.js';
import { parseJson } from '../text/json.js';
import { vaultStateFile } from './device-folders.js';
import type { DiskPath } from './paths.js';

const connections = new Map<DiskPath, Database>();

function connect(file: DiskPath): Database {
  const open = connections.get(file);
  if (open && !open.isOrphaned) return open;
  open?.close();
  connections.delete(file);
  fs.mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  const db = new Database(file);
  db.exec(
    `CREATE TABLE IF NOT EXISTS state (kind TEXT, key TEXT, value TEXT NOT NULL, PRIMARY KEY (kind, key)) WITHOUT ROWID`,
  );
  connections.set(file, db);
  return db;
}

/** One kind of record that this device keeps about a vault. Any number of processes can change them at once. */
export class DeviceState<Value> {
  private readonly file: DiskPath;

  constructor(
    root: DiskPath,
    private readonly kind: string,
    private readonly schema: z.ZodType<Value>,
    /** A change is on the disk before the next step is taken. It costs milliseconds. */
    private readonly durable = false,
  ) {
    this.file = vaultStateFile(root, 'state.db');
  }

  get(key: string): Value | undefined {
    return fs.existsSync(this.file) ? this.use((db) => this.read(db, key)) : undefined;
  }

  /** With `having`, only the records whose JSON has one of those texts, in either case of ASCII. */
  all(having?: readonly string[]): Map<string, Value> {
    const filter = having
      ? 'AND EXISTS (SELECT 1 FROM json_each(?) AS word WHERE instr(lower(state.value), word.value))'
      : '';
    const sql = `SELECT json_group_array(json_array(key, value)) FROM state WHERE kind = ? ${filter}`;
    const values = having ? [this.kind, JSON.stringify(having)] : [this.kind];
    const [json = '[]'] = fs.existsSync(this.file) ? this.use((db) => db.column<string>(sql, ...values)) : [];
    const rows: [string, string][] = JSON.parse(json);
    return new Map(
      rows.flatMap(([key, stored]) => {
        const value = this.schema.safeParse(parseJson(stored)).data;
        return value === undefined ? [] : [[key, value] as const];
      }),
    );
  }

  count(): number {
    return fs.existsSync(this.file)
      ? this.use((db) => db.column<number>('SELECT count(*) FROM state WHERE kind = ?', this.kind)[0] ?? 0)
      : 0;
  }

  /** Each number differs once any record of any kind has been changed: by another process, and by this one. */
  version(): { others: number; own: number } {
    const sql = 'SELECT data_version AS others, total_changes() AS own FROM pragma_data_version';
    const found = fs.existsSync(this.file)
      ? this.use((db) => db.first<{ others: number; own: number }>(sql))
      : undefined;
    return found ?? { others: 0, own: 0 };
  }

  /** Changes records in one step. Undefined stands for no record. */
  update(keys: readonly string[], change: (value: Value | undefined, key: string) => Value | undefined): void {
    if (keys.length === 0) return;
    this.use((db) => {
      db.exec(`PRAGMA synchronous = ${this.durable ? 'FULL' : 'OFF'}; BEGIN IMMEDIATE`);
      try {
        for (const key of keys) {
          const value = change(this.read(db, key), key);
          if (value === undefined) db.run('DELETE FROM state WHERE kind = ? AND key = ?', this.kind, key);
          else db.run('INSERT OR REPLACE INTO state VALUES (?, ?, ?)', this.kind, key, JSON.stringify(value));
        }
        db.exec('COMMIT');
      } finally {
        db.rollback();
      }
    });
  }

  set(key: string, value: Value | undefined): void {
    this.update([key], () => value);
  }

  private read(db: Database, key: string): Value | undefined {
    const [stored] = db.column<string>('SELECT value FROM state WHERE kind = ? AND key = ?', this.kind, key);
    return stored === undefined ? undefined : this.schema.safeParse(parseJson(stored)).data;
  }

  /** A damaged file is set aside. No note depends on it, and trust that is lost is only asked for again. */
  private use<T>(work: (db: Database) => T): T {
    try {
      return work(connect(this.file));
    } catch (error) {
      if (!isDamaged(error)) throw error;
      connections.get(this.file)?.close();
      connections.delete(this.file);
      fs.renameSync(this.file, `${this.file}.damaged`);
      return work(connect(this.file));
    }
  }
}
