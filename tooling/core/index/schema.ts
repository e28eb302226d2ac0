import type { Database } from './database.js';

/** Raise this when a table, the scan or the folding of text changes. An index of another version is rebuilt. */
const INDEX_VERSION = 7;

/** A passage's id is its note's id shifted by this many bits, plus its place in the note. */
export const PASSAGE_BITS = 20;

export function firstPassageId(note: number): number {
  return note * 2 ** PASSAGE_BITS;
}

// Text is folded before it gets here, so the plain ASCII tokenizer is enough, and it is the fastest.
const FULL_TEXT = `content = '', tokenize = 'porter ascii'`;

const FULL_TEXT_TABLES = ['note_text', 'passage_text'];
// By default every sixteenth save would merge the whole table at once. `mergeSegments` spreads that work out.
const TUNING = `('hashsize', 32000000), ('crisismerge', 500)`;
const MERGED_PAGES = 50;

const SCHEMA = `
  -- Every file of the vault. A changed file gets a new id.
  CREATE TABLE files (
    id INTEGER PRIMARY KEY AUTOINCREMENT, path TEXT NOT NULL UNIQUE, key TEXT NOT NULL, stamp TEXT NOT NULL, hash TEXT
  );
  CREATE INDEX files_by_key ON files (key);

  CREATE TABLE notes (
    file INTEGER PRIMARY KEY, path TEXT NOT NULL UNIQUE, title TEXT NOT NULL, type TEXT NOT NULL, id TEXT, room TEXT,
    day TEXT NOT NULL, changed TEXT NOT NULL, archived INTEGER NOT NULL, published INTEGER NOT NULL,
    summary TEXT NOT NULL, length INTEGER NOT NULL, path_key TEXT NOT NULL, type_key TEXT NOT NULL, room_key TEXT,
    folder TEXT NOT NULL
  );
  CREATE INDEX notes_by_folder ON notes (folder);
  CREATE INDEX notes_by_type ON notes (type_key);
  CREATE INDEX notes_by_room ON notes (room_key) WHERE room_key IS NOT NULL;
  CREATE INDEX notes_by_change ON notes (changed);
  CREATE INDEX notes_by_id ON notes (id) WHERE id IS NOT NULL;

  -- Frontmatter as JSON, with its keys in lower case.
  CREATE TABLE properties (file INTEGER PRIMARY KEY, json TEXT NOT NULL);

  -- Facts with one key say the same.
  CREATE TABLE facts (file INTEGER PRIMARY KEY, key TEXT NOT NULL, text TEXT NOT NULL);
  CREATE INDEX facts_by_key ON facts (key);

  -- Each folder that has held a note, with the number of the last refresh that changed one in or under it.
  CREATE TABLE folders (path TEXT PRIMARY KEY, parent TEXT, revision INTEGER NOT NULL) WITHOUT ROWID;
  CREATE INDEX folders_by_parent ON folders (parent);
  CREATE INDEX folders_by_revision ON folders (revision);

  -- Tells a rebuilt index from the old, whose revisions it repeats.
  CREATE TABLE origin AS SELECT hex(randomblob(8)) AS id;

  CREATE TABLE tags (file INTEGER, key TEXT, name TEXT NOT NULL, PRIMARY KEY (file, key)) WITHOUT ROWID;
  CREATE INDEX tags_by_key ON tags (key);

  -- What a file answers to in a link. A lower rank wins.
  CREATE TABLE names (file INTEGER, name TEXT, rank INTEGER NOT NULL, PRIMARY KEY (file, name)) WITHOUT ROWID;
  CREATE INDEX names_by_name ON names (name);

  -- Links are stored as written and resolved when read, so adding a note rewrites no other note's rows.
  CREATE TABLE links (
    file INTEGER, place INTEGER, key TEXT NOT NULL, kind TEXT NOT NULL, target TEXT NOT NULL, line INTEGER NOT NULL,
    PRIMARY KEY (file, place)
  ) WITHOUT ROWID;
  CREATE INDEX links_by_key ON links (key);

  -- Conversations. The state and the profile are JSON, and stand last so that reading the other columns skips them.
  CREATE TABLE sessions (
    file INTEGER PRIMARY KEY, provider TEXT NOT NULL, id TEXT NOT NULL, parent TEXT, relation TEXT, hash TEXT,
    project TEXT, project_id TEXT, started TEXT, ended TEXT, changed TEXT NOT NULL, state TEXT, profile TEXT NOT NULL
  );
  CREATE INDEX sessions_by_id ON sessions (provider, id);
  CREATE INDEX sessions_by_parent ON sessions (provider, parent) WHERE parent IS NOT NULL;

  CREATE TABLE problems (file INTEGER NOT NULL, line INTEGER, rule TEXT, severity TEXT, message TEXT);
  CREATE INDEX problems_by_file ON problems (file);

  -- The full-text tables keep no text. Removing a row needs its text again, which these two hold.
  CREATE TABLE passages (id INTEGER PRIMARY KEY, line INTEGER NOT NULL, text TEXT NOT NULL);
  CREATE TABLE labels (file INTEGER PRIMARY KEY, title TEXT NOT NULL, outline TEXT NOT NULL);

  CREATE VIRTUAL TABLE note_text USING fts5(title, outline, body, ${FULL_TEXT});
  CREATE VIRTUAL TABLE passage_text USING fts5(body, ${FULL_TEXT});
  CREATE VIRTUAL TABLE note_terms USING fts5vocab(note_text, instance);
  CREATE VIRTUAL TABLE note_words USING fts5vocab(note_text, row);
  ${FULL_TEXT_TABLES.map((table) => `INSERT INTO ${table} (${table}, rank) VALUES ${TUNING};`).join('')}

  PRAGMA user_version = ${INDEX_VERSION};
`;

/** The version is committed together with the first full scan, so a current index is also a complete one. */
export function isCurrent(db: Database): boolean {
  return db.column('PRAGMA user_version')[0] === INDEX_VERSION;
}

export function recreateTables(db: Database): void {
  // Virtual tables first: each takes its own storage tables with it.
  const tables = db.column<string>(
    `SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%' ORDER BY rootpage > 0`,
  );
  for (const table of tables) db.exec(`DROP TABLE IF EXISTS "${table.replaceAll('"', '""')}"`);
  db.exec(SCHEMA);
}

export function mergeSegments(db: Database): void {
  for (const table of FULL_TEXT_TABLES)
    db.exec(`INSERT INTO ${table} (${table}, rank) VALUES ('merge', ${MERGED_PAGES})`);
}
