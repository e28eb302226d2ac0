import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type Libsql from 'libsql';
import { codeOf, messageOf } from '../errors.js';
import { sleep } from '../processes.js';
import { readIfPresent, statIfPresent } from '../vault/files.js';

export type SqlValue = string | number | Buffer | null;

let driver: typeof Libsql | undefined;

/** libsql asks for a process report only to tell glibc from musl. That takes 7 ms, and looks up the name of every open socket. */
export function loadDriver(): typeof Libsql {
  if (driver) return driver;
  const report = process.report as NodeJS.ProcessReport & { excludeNetwork?: boolean };
  const { getReport, excludeNetwork = false } = report;
  report.excludeNetwork = true;
  if (process.platform === 'linux' && /\/libc[.-](?:so|2)/.test(readIfPresent('/proc/self/maps')?.toString() ?? ''))
    report.getReport = (): object => ({ header: { glibcVersionRuntime: '2' } });
  try {
    driver = createRequire(import.meta.url)('libsql') as typeof Libsql;
    return driver;
  } finally {
    Object.assign(report, { getReport, excludeNetwork });
  }
}

/** One SQLite connection, with its statements prepared once. */
export class Database {
  private readonly connection: Libsql.Database;
  private readonly statements = new Map<string, Libsql.Statement>();
  readonly inode: number | undefined;

  /** `readOnly` is for other programs' databases. libsql ignores its own option of that name, so a URI says it. */
  constructor(
    private readonly file: string,
    { readOnly = false } = {},
  ) {
    this.connection = new (loadDriver())(readOnly ? `${pathToFileURL(file)}?mode=ro` : file);
    this.inode = statIfPresent(file)?.ino;
    this.exec('PRAGMA busy_timeout = 5000');
  }

  /** The file was deleted or replaced since this connection opened it. */
  get isOrphaned(): boolean {
    return statIfPresent(this.file)?.ino !== this.inode;
  }

  exec(sql: string): void {
    this.connection.exec(sql);
  }

  /** Returns the id of the inserted row. */
  run(sql: string, ...values: SqlValue[]): number {
    return Number(this.prepare(sql).run(values).lastInsertRowid);
  }

  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.prepare(sql).all(values) as Row[];
  }

  /** libsql's own `get` adds a `_metadata` key to the row. */
  first<Row>(sql: string, ...values: SqlValue[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** The values of a query's only column. */
  column<Value>(sql: string, ...values: SqlValue[]): Value[] {
    return this.all<object>(sql, ...values).map((row) => Object.values(row)[0]);
  }

  /** Waits for a lock without blocking, so that a server keeps answering. Returns false when the time runs out. */
  async retryWhileBusy(attempt: () => void, waitMs: number): Promise<boolean> {
    this.exec('PRAGMA busy_timeout = 0');
    try {
      for (const started = performance.now(); performance.now() - started < waitMs; await sleep(10)) {
        try {
          attempt();
          return true;
        } catch (error) {
          if (!isBusy(error)) throw error;
        }
      }
      return false;
    } finally {
      this.exec('PRAGMA busy_timeout = 5000');
    }
  }

  /** Ends the open transaction, if SQLite has not already given it up. */
  rollback(): void {
    if (this.connection.inTransaction) this.exec('ROLLBACK');
  }

  close(): void {
    this.statements.clear();
    this.connection.close();
  }

  private prepare(sql: string): Libsql.Statement {
    const statement = this.statements.get(sql) ?? this.connection.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }
}

function isBusy(error: unknown): boolean {
  return /^SQLITE_(?:BUSY|LOCKED|PROTOCOL)/.test(codeOf(error) ?? '');
}

export function isDamaged(error: unknown): boolean {
  const code = codeOf(error) ?? '';
  if (/^SQLITE_(?:CORRUPT|NOTADB|IOERR_SHORT_READ|CONSTRAINT)/.test(code)) return true;
  const isBrokenSchema = /no such (?:table|column)|has no column|vtable|invalid fts5|malformed|unsupported file/;
  return code === 'SQLITE_ERROR' && isBrokenSchema.test(messageOf(error));
}
