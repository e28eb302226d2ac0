import type { Condition } from '../../core/index/catalog.js';
import type { Database } from '../../core/index/database.js';
import { PASSAGE_BITS } from '../../core/index/schema.js';
import { foldName } from '../../core/text/fold.js';
import { escapePattern } from '../../core/text/lines.js';
import { quote } from './match-expression.js';
import type { Identifier, Query } from './query.js';

const MAX_PASSAGES = 20_000;

/** Matches the identifier where it is not part of a longer one: `3.14.2`, but not in `3.14.2.1` or `v13.14.2`. */
export function identifierPattern(text: string): RegExp {
  const before = /^\w/.test(text) ? '(?<!\\w|\\w[-.])' : '';
  const after = /\w$/.test(text) ? '(?!\\w|[-.]\\w)' : '(?![+#])';
  return new RegExp(before + escapePattern(text) + after, 'i');
}

/** The notes that hold the identifier to the letter, each with its first such passage (null for the title). */
export function notesWithIdentifier(db: Database, { text, phrase }: Identifier): Map<number, number | null> {
  const pattern = identifierPattern(text);
  // SQLite folds only ASCII, so it narrows by the longest ASCII stretch and the pattern decides.
  const stretch = text.split(/[^ -~]+/).sort((a, b) => b.length - a.length)[0] ?? '';
  const rows = db.all<{ file: number; passage: number | null; text: string }>(
    `SELECT file, NULL AS passage, notes.title || ' ' || path AS text FROM note_text JOIN notes ON file = note_text.rowid
       WHERE note_text MATCH ?1 AND instr(lower(notes.title || ' ' || path), ?2) > 0
     UNION ALL
     SELECT id >> ${PASSAGE_BITS}, id, text FROM passage_text JOIN passages ON id = passage_text.rowid
       WHERE passage_text MATCH ?3 AND instr(lower(text), ?2) > 0
     LIMIT ${MAX_PASSAGES}`,
    `title : ${quote(phrase)}`,
    stretch,
    quote(phrase),
  );
  const notes = new Map<number, number | null>();
  for (const row of rows)
    if (!notes.get(row.file) && pattern.test(foldName(row.text))) notes.set(row.file, row.passage);
  return notes;
}

/** Tests of the `notes` table for the identifiers that a query requires or excludes. */
export function identifierConditions(db: Database, { identifiers, excludedIdentifiers }: Query): Condition[] {
  return [...identifiers.filter(({ required }) => required), ...excludedIdentifiers].map((identifier) => ({
    sql: `+file ${identifier.required ? 'IN' : 'NOT IN'} (SELECT value FROM json_each(?))`,
    values: [JSON.stringify([...notesWithIdentifier(db, identifier).keys()])],
  }));
}
