// What the full-text tables say about a few notes.

import type { Database } from '../../core/index/database.js';
import { pathKey, tailKey } from '../../core/index/link-keys.js';
import { PASSAGE_BITS } from '../../core/index/schema.js';
import { anyOf, quote } from './match-expression.js';
import type { Phrase } from './query.js';
import { rarity } from './terms.js';
import { countMatches, countRows } from './vocabulary.js';

/** Title and aliases; headings, tags and folder; body. */
export const NOTE_SCORE = '-bm25(note_text, 8, 2, 1)';
const PASSAGES_A_NOTE = 3;
const PARAGRAPH_CHARS = 600;
const MAX_LINKERS = 30;

export interface Strengths {
  /** For each note that has the phrase, its BM25 score apart from the phrase's rarity: above 0, and below 2.2. */
  inNotes: Map<number, number>;
  /** The phrase's rarity in the vault, or 0 when none of the notes has it. */
  weight: number;
}

export function strengths(db: Database, phrase: Phrase, files: readonly number[]): Strengths {
  const rows = db.all<{ file: number; score: number }>(
    `SELECT rowid AS file, ${NOTE_SCORE} AS score FROM note_text
     WHERE note_text MATCH ? AND +rowid IN (SELECT value FROM json_each(?))`,
    quote(phrase),
    JSON.stringify(files),
  );
  if (rows.length === 0) return { inNotes: new Map(), weight: 0 };
  // FTS5 gives next to no weight to a word that half the notes have, which in a small vault is most words.
  const total = countRows(db, 'note_text');
  const having = countMatches(db, 'note_text', [phrase]);
  const ownRarity = Math.log((total - having + 0.5) / (having + 0.5));
  const inNotes = new Map(rows.map(({ file, score }) => [file, score / (ownRarity > 0 ? ownRarity : 1e-6)]));
  return { inNotes, weight: rarity(total, having) };
}

/** The ids of each note's best passages, the best first. */
export function bestPassages(
  db: Database,
  phrases: readonly Phrase[],
  files: readonly number[],
): Map<number, number[]> {
  const rows = db.all<{ file: number; passage: number }>(
    `WITH scored AS MATERIALIZED (
       SELECT rowid >> ${PASSAGE_BITS} AS file, rowid AS passage, bm25(passage_text) AS score FROM passage_text
       WHERE passage_text MATCH ? AND rowid >> ${PASSAGE_BITS} IN (SELECT value FROM json_each(?))
     )
     SELECT file, passage FROM (SELECT *, row_number() OVER (PARTITION BY file ORDER BY score, passage) AS place FROM scored)
     WHERE place <= ${PASSAGES_A_NOTE} ORDER BY place`,
    anyOf(phrases),
    JSON.stringify(files),
  );
  const best = new Map<number, number[]>();
  for (const { file, passage } of rows) best.set(file, [...(best.get(file) ?? []), passage]);
  return best;
}

/** Each note's text at those passages. A short one, such as a message, comes with two on either side. */
export function stretchesAt(db: Database, passages: readonly number[]): Map<number, string[]> {
  const rows = db.all<{ id: number; text: string }>(
    `WITH centres AS (
       SELECT id, 2 * (length(text) < ${PARAGRAPH_CHARS}) AS reach FROM passages WHERE id IN (SELECT value FROM json_each(?))
     )
     SELECT id, text FROM passages WHERE id IN (
       SELECT near.id FROM centres JOIN passages AS near ON near.id BETWEEN centres.id - reach AND centres.id + reach
     ) ORDER BY id`,
    JSON.stringify(passages),
  );
  const stretches = new Map<number, string[]>();
  for (const [at, { id, text }] of rows.entries()) {
    const file = Math.floor(id / 2 ** PASSAGE_BITS);
    const own = stretches.get(file) ?? [];
    own.push(rows[at - 1]?.id === id - 1 ? `${own.pop()}\n${text}` : text);
    stretches.set(file, own);
  }
  return stretches;
}

/** About how many notes link to each. It goes by name, since resolving every link would cost more than the search. */
export function countLinkers(
  db: Database,
  notes: readonly { file: number; path: string; type: string }[],
): Map<number, number> {
  // The librarian links to every conversation, which says nothing of its worth.
  const keys = notes
    .filter(({ type }) => type !== 'conversation')
    .map(({ file, path }) => [file, tailKey(pathKey(path))]);
  const rows = db.all<{ file: number; linkers: number }>(
    `SELECT value ->> 0 AS file, (SELECT count(*) FROM (
       SELECT DISTINCT file FROM links WHERE links.key = value ->> 1 AND file != value ->> 0 LIMIT ${MAX_LINKERS})) AS linkers
     FROM json_each(?)`,
    JSON.stringify(keys),
  );
  return new Map(rows.map(({ file, linkers }) => [file, linkers]));
}
