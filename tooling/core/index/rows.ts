// Adds and removes one file's rows. The caller holds the transaction.
// `OR FAIL` spares SQLite a savepoint for each statement, at which FTS5 would flush what it has buffered.
import { foldName, foldText } from '../text/fold.js';
import { folderOf, isArchived, nameOf, type VaultPath } from '../vault/paths.js';
import type { Database } from './database.js';
import { NAME_RANK, pathKey } from './link-keys.js';
import type { FileRecord, NoteRecord } from './record.js';
import { firstPassageId } from './schema.js';

export function insertFile(db: Database, { candidate, hash, note, findings }: FileRecord & { state: 'read' }): void {
  const { path, stamp } = candidate;
  const key = pathKey(path);
  const file = db.run('INSERT OR FAIL INTO files (path, key, stamp, hash) VALUES (?, ?, ?, ?)', path, key, stamp, hash);
  db.run('INSERT OR FAIL INTO names VALUES (?, ?, ?)', file, nameOf(key), NAME_RANK.file);
  for (const { line, rule, severity, message } of findings) {
    db.run('INSERT OR FAIL INTO problems VALUES (?, ?, ?, ?, ?)', file, line, rule, severity, message);
  }
  if (!note) return;
  insertNote(db, file, path, note);
  insertText(db, file, note);
  if (note.session) insertSession(db, file, note.session);
}

function insertSession(db: Database, file: number, { profile, state, hash }: NonNullable<NoteRecord['session']>): void {
  const { provider, id, parent, relation, project, projectId, started, ended, changed } = profile;
  db.run(
    'INSERT OR FAIL INTO sessions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
    ...[
      file,
      provider,
      id,
      parent,
      relation,
      hash,
      project,
      projectId,
      started,
      ended,
      JSON.stringify(changed),
      state && JSON.stringify(state),
      JSON.stringify(profile),
    ],
  );
}

function insertNote(db: Database, file: number, path: VaultPath, note: NoteRecord): void {
  const { title, type, id, room, day, changed, summary } = note;
  db.run(
    'INSERT OR FAIL INTO notes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
    ...[file, path, title, type, id, room, day, changed, Number(isArchived(path)), Number(note.published), summary],
    ...[
      note.passages.reduce((length, { text }) => length + text.length, 0),
      foldName(path),
      foldName(type),
      room && foldName(room),
      folderOf(path),
    ],
  );
  if (note.properties) db.run('INSERT OR FAIL INTO properties VALUES (?, ?)', file, note.properties);
  if (note.fact) db.run('INSERT OR FAIL INTO facts VALUES (?, ?, ?)', file, note.fact.key, note.fact.text);
  for (const tag of note.tags) db.run('INSERT OR IGNORE INTO tags VALUES (?, ?, ?)', file, foldName(tag), tag);
  for (const [name, rank] of note.names) db.run('INSERT OR IGNORE INTO names VALUES (?, ?, ?)', file, name, rank);
  for (const [place, link] of note.links.entries()) {
    db.run('INSERT OR FAIL INTO links VALUES (?, ?, ?, ?, ?, ?)', file, place, ...link);
  }
}

function insertText(db: Database, file: number, { passages, labels }: NoteRecord): void {
  const bodies = passages.map(({ line, text, folded = text }, place) => {
    const id = firstPassageId(file) + place;
    db.run('INSERT OR FAIL INTO passages VALUES (?, ?, ?)', id, line, text);
    db.run('INSERT INTO passage_text (rowid, body) VALUES (?, ?)', id, folded);
    return folded;
  });
  db.run('INSERT OR FAIL INTO labels VALUES (?, ?, ?)', file, labels.title, labels.outline);
  const sql = 'INSERT INTO note_text (rowid, title, outline, body) VALUES (?, ?, ?, ?)';
  db.run(sql, file, labels.title, labels.outline, bodies.join('\n'));
}

export function deleteFile(db: Database, file: number): void {
  deleteText(db, file);
  for (const table of ['notes', 'tags', 'names', 'links', 'problems', 'labels', 'sessions', 'properties', 'facts']) {
    db.run(`DELETE FROM ${table} WHERE file = ?`, file);
  }
  db.run('DELETE FROM files WHERE id = ?', file);
}

/** Giving FTS5 the old text, rather than leaving tombstones, keeps scores equal to those of a fresh index. */
function deleteText(db: Database, file: number): void {
  const labels = db.first<NoteRecord['labels']>('SELECT title, outline FROM labels WHERE file = ?', file);
  if (!labels) return;
  const range = [firstPassageId(file), firstPassageId(file + 1)];
  const passages = db.all<{ id: number; text: string }>(
    'SELECT id, text FROM passages WHERE id >= ? AND id < ?',
    ...range,
  );
  const bodies = passages.map(({ id, text }) => {
    const folded = foldText(text);
    db.run(`INSERT INTO passage_text (passage_text, rowid, body) VALUES ('delete', ?, ?)`, id, folded);
    return folded;
  });
  const sql = `INSERT INTO note_text (note_text, rowid, title, outline, body) VALUES ('delete', ?, ?, ?, ?)`;
  db.run(sql, file, labels.title, labels.outline, bodies.join('\n'));
  db.run('DELETE FROM passages WHERE id >= ? AND id < ?', ...range);
}
