import { CairnError } from '../errors.js';
import type { Problem } from '../problem.js';
import type { ProgressListener } from '../progress.js';
import { readSettings } from '../settings/settings.js';
import { IgnoreRules } from '../vault/ignore-rules.js';
import { type DiskPath, isNotePath, type VaultPath } from '../vault/paths.js';
import { type Changes, findChanges } from './changes.js';
import type { Database } from './database.js';
import { recordRevision } from './revision.js';
import { deleteFile, insertFile } from './rows.js';
import { isCurrent, mergeSegments, recreateTables } from './schema.js';

export interface RefreshOptions {
  /** Look only at these files and folders. */
  paths?: readonly VaultPath[];
  /** Read every file again. */
  rebuild?: boolean;
}

export interface Refreshed {
  /** Notes that are new or whose content changed. */
  changed: VaultPath[];
  removed: VaultPath[];
  /** Folders that could not be listed. Problems within files are stored in the index. */
  problems: Problem[];
}

const WHOLE_VAULT = ['' as VaultPath];
const BULK_NOTES = 500;
const LOCK_WAIT_MS = 15 * 60_000;

/**
 * Brings the index in line with the files, in one transaction. Files are read only while the write lock is held,
 * so of two processes the later one always writes the newer content.
 */
export async function refreshIndex(
  root: DiskPath,
  db: Database,
  options: RefreshOptions,
  progress: ProgressListener,
): Promise<Refreshed> {
  const rules = new IgnoreRules(root, readSettings(root).ignore);
  const isUsable = (): boolean => !options.rebuild && isCurrent(db);
  const compare = (): Changes => findChanges(root, rules, db, options.paths ?? WHOLE_VAULT);
  const commitsByOthers = (): unknown => db.column('PRAGMA data_version')[0];

  const seen = commitsByOthers();
  let changes = isUsable() ? compare() : undefined;
  if (changes?.candidates.length === 0 && changes.removed.length === 0) {
    return { changed: [], removed: [], problems: changes.problems };
  }

  await beginWriting(db);
  try {
    if (!isUsable()) {
      recreateTables(db);
      changes = findChanges(root, rules, db, WHOLE_VAULT);
    } else if (!changes || commitsByOthers() !== seen) {
      changes = compare();
    }
    const refreshed = await applyChanges(root, db, changes, progress);
    mergeSegments(db);
    db.exec('COMMIT');
    // Shrinking a large log is slow. Do it now rather than at the next save.
    if (refreshed.changed.length > BULK_NOTES) db.exec('PRAGMA wal_checkpoint(TRUNCATE)');
    return refreshed;
  } finally {
    db.rollback();
  }
}

async function beginWriting(db: Database): Promise<void> {
  const begin = (): void => {
    if (db.column('PRAGMA journal_mode')[0] !== 'wal') db.exec('PRAGMA page_size = 8192; PRAGMA journal_mode = WAL');
    db.exec('PRAGMA synchronous = NORMAL; PRAGMA cache_size = -16000; PRAGMA journal_size_limit = 4000000');
    db.exec('BEGIN IMMEDIATE');
  };
  if (await db.retryWhileBusy(begin, LOCK_WAIT_MS)) return;
  throw new CairnError('busy', 'Another process has been writing the index for 15 minutes. Stop it and try again.');
}

async function applyChanges(
  root: DiskPath,
  db: Database,
  changes: Changes,
  progress: ProgressListener,
): Promise<Refreshed> {
  const changed: VaultPath[] = [];
  const skipped: VaultPath[] = [];
  const removed = [...changes.removed];
  const { streamRecords } = await import('./record-stream.js');
  let done = 0;
  for await (const records of streamRecords(root, changes.candidates)) {
    // FTS5 flushes whenever a row id is lower than the last, so old rows go before new ones come.
    for (const { state, candidate } of records) {
      const { known, stamp } = candidate;
      if (known && state === 'same') db.run('UPDATE files SET stamp = ? WHERE id = ?', stamp, known.id);
      else if (known && state === 'gone') removed.push(known);
      else if (known) deleteFile(db, known.id);
    }
    for (const record of records) {
      if (record.state !== 'read') continue;
      insertFile(db, record);
      if (record.note) changed.push(record.candidate.path);
      else if (record.findings.length > 0) skipped.push(record.candidate.path);
    }
    done += records.length;
    progress('Indexing', done, changes.candidates.length);
  }
  for (const file of removed.sort((a, b) => a.id - b.id)) deleteFile(db, file.id);
  const removedNotes = removed.map((file) => file.path).filter(isNotePath);
  recordRevision(db, [...changed, ...skipped, ...removedNotes]);
  return { changed, removed: removedNotes, problems: changes.problems };
}
