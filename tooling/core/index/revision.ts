// Lets what is derived from the index find out what has changed, without looking at every note.
import { folderOf, type VaultPath } from '../vault/paths.js';
import type { Database } from './database.js';

export interface Revision {
  origin: string;
  number: number;
}

export function currentRevision(db: Database): Revision {
  const sql = 'SELECT id AS origin, (SELECT coalesce(max(revision), 0) FROM folders) AS number FROM origin';
  return db.first<Revision>(sql) ?? { origin: '', number: 0 };
}

/** Starts a revision in which these notes have changed. */
export function recordRevision(db: Database, notes: readonly VaultPath[]): void {
  const folders = new Set(notes.map(folderOf));
  for (const folder of folders) folders.add(folderOf(folder));
  db.run(
    'INSERT OR REPLACE INTO folders SELECT value ->> 0, value ->> 1, ? FROM json_each(?)',
    currentRevision(db).number + 1,
    JSON.stringify([...folders].map((folder) => [folder, folder === '' ? null : folderOf(folder)])),
  );
}

export function foldersChangedSince(db: Database, revision: number): VaultPath[] {
  return db.column('SELECT path FROM folders WHERE revision > ?', revision);
}
