import type { Condition } from '../../core/index/catalog.js';
import type { Database } from '../../core/index/database.js';
import { PASSAGE_BITS } from '../../core/index/schema.js';
import { tokenize } from '../../core/text/fold.js';
import { notesWithIdentifier } from './identifiers.js';
import { anyOf, noteExpression, wantedPhrases } from './match-expression.js';
import type { Query } from './query.js';

export interface Ranked {
  file: number;
  path: string;
  title: string;
  type: string;
  summary: string;
  score: number;
  /** The passage to quote, when the body matched. */
  passage: number | null;
}

const COLUMNS = 'file, path, notes.title, type, summary, NULL AS passage';
/** Title and aliases; headings, tags and folder; body. */
const NOTE_SCORE = '-bm25(note_text, 8, 2, 1)';
/** Notes beyond the limit whose passages are scored too, since a strong passage can lift one. */
const EXTRA_CANDIDATES = 60;
const WHOLE_TITLE_FACTOR = 1.5;

/** A note scores its own BM25 plus that of its best passage. Exact identifiers and whole titles add to that. */
export function rankNotes(db: Database, query: Query, filter: Condition, limit: number): Ranked[] {
  const matching = (extra: Condition): Ranked[] =>
    db.all<Ranked>(
      `SELECT ${COLUMNS}, ${NOTE_SCORE} AS score FROM note_text CROSS JOIN notes ON file = note_text.rowid
       WHERE note_text MATCH ? AND ${filter.sql} AND ${extra.sql} ORDER BY score DESC, path LIMIT ?`,
      ...[noteExpression(query), ...filter.values, ...extra.values, limit + EXTRA_CANDIDATES],
    );
  const exact = query.identifiers.map((identifier) => notesWithIdentifier(db, identifier));
  const exactFiles = exact.flatMap((notes) => [...notes.keys()]);
  const found = matching({ sql: '1', values: [] });
  if (exactFiles.length > 0) {
    found.push(...matching({ sql: '+file IN (SELECT value FROM json_each(?))', values: [JSON.stringify(exactFiles)] }));
  }
  const candidates = new Map(found.map((note) => [note.file, note]));

  addBestPassages(db, query, candidates);
  const notes = [...candidates.values()];
  for (const note of notes) if (isWholeTitle(note.title, query)) note.score *= WHOLE_TITLE_FACTOR;
  // Alone or beside one other word, an identifier outweighs any score. In a long question it is one word of many.
  const bonus =
    (2 * notes.reduce((best, note) => Math.max(best, note.score), 0)) / Math.max(1, query.wordCount - 1) ** 2;
  for (const note of notes) {
    for (const holders of exact.filter((holding) => holding.has(note.file))) {
      note.score += bonus;
      note.passage = holders.get(note.file) ?? note.passage;
    }
  }
  return notes.sort((a, b) => b.score - a.score || (a.path < b.path ? -1 : 1)).slice(0, limit);
}

/** For a query of filters alone: the newest notes. */
export function newestNotes(db: Database, { excluded }: Query, filter: Condition, limit: number): Ranked[] {
  const without = excluded.length > 0 ? [anyOf(excluded)] : [];
  const exclusion = without.map(() => 'AND file NOT IN (SELECT rowid FROM note_text WHERE note_text MATCH ?)');
  const sql = `SELECT ${COLUMNS}, 0 AS score FROM notes WHERE ${filter.sql} ${exclusion} ORDER BY day DESC, path LIMIT ?`;
  return db.all(sql, ...filter.values, ...without, limit);
}

function addBestPassages(db: Database, query: Query, candidates: Map<number, Ranked>): void {
  const passages = db.all<{ file: number; passage: number; score: number }>(
    `WITH scored AS MATERIALIZED (
       SELECT rowid AS passage, -bm25(passage_text) AS score FROM passage_text
       WHERE passage_text MATCH ? AND rowid >> ${PASSAGE_BITS} IN (SELECT value FROM json_each(?))
     )
     SELECT passage >> ${PASSAGE_BITS} AS file, passage, max(score) AS score FROM scored GROUP BY file`,
    anyOf(wantedPhrases(query)),
    JSON.stringify([...candidates.keys()]),
  );
  for (const { file, passage, score } of passages) {
    const note = candidates.get(file);
    if (note) Object.assign(note, { passage, score: note.score + score });
  }
}

function isWholeTitle(title: string, query: Query): boolean {
  const asked = new Set(wantedPhrases(query).flat());
  const tokens = new Set(tokenize(title));
  return tokens.size === asked.size && [...tokens].every((token) => asked.has(token));
}
