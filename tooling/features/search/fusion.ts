// Search with models: further rankings, joined to that of the keywords by reciprocal rank.
import { allOf, type Condition } from '../../core/index/catalog.js';
import type { Database } from '../../core/index/database.js';
import { firstPassageId } from '../../core/index/schema.js';
import { tokenize } from '../../core/text/fold.js';
import { plural } from '../../core/text/lines.js';
import type { Vault } from '../../core/vault/vault.js';
import { Models, Vectors } from '../models/index.js';
import { anyOf, quote } from './match-expression.js';
import { parseQuery, type Query } from './query.js';
import { COLUMNS, type Ranked, type Reason, type Row, rankNotes, unscored } from './rank.js';
import { termsOf } from './terms.js';

export interface Fusion {
  warnings: string[];
  /** How many keyword results it needs. */
  depthFor(limit: number): number;
  fuse(db: Database, byKeywords: Ranked[], filter: Condition, limit: number): Ranked[];
  close(): void;
}

/** The constant of reciprocal rank fusion, as its authors chose it. */
const RANK_OFFSET = 60;
const DEPTH = 50;
/** A search embeds this many new passages at most. More are left to `cairn model embed`. */
const PASSAGES_A_SEARCH = 256;
const HYPOTHESIS_WORDS = 40;
const HYPOTHESIS_PROMPT =
  "You help to search a person's notes. Write two or three sentences that a note which answers the question might contain. Invent plausible details, use the question's language, and write nothing else.";

export async function prepareFusion(vault: Vault, query: Query): Promise<Fusion> {
  const models = new Models(vault);
  const hypothesis = models.usable('chat')?.hyde
    ? await models.complete({ system: HYPOTHESIS_PROMPT, prompt: query.freeText, maxOutputTokens: 200 })
    : null;
  const endpoint = models.usable('embedding');
  const [vector] = (endpoint && (await models.embed([[query.freeText, hypothesis ?? ''].join('\n').trim()]))) ?? [];
  const vectors = endpoint && vector?.length ? new Vectors(vault, endpoint) : null;
  const { missing = 0 } = (await vectors?.catchUp(models, PASSAGES_A_SEARCH)) ?? {};
  if (missing > 0 && !models.failure)
    models.warnings.push(
      `${plural(missing, 'note')} can be found only by keyword until you run \`cairn model embed\`.`,
    );
  const isActive = Boolean(hypothesis || vectors);
  return {
    warnings: models.warnings,
    depthFor: (limit) => (isActive ? Math.max(limit, DEPTH) : limit),
    close: () => vectors?.close(),
    fuse(db, byKeywords, given, limit) {
      if (!isActive) return byKeywords;
      const filter = allOf([given, ...phraseConditions(query)]);
      const depth = Math.max(limit, DEPTH);
      return byReciprocalRank([
        ['keywords', byKeywords],
        ['meaning', vectors && vector ? byMeaning(db, vectors, vector, filter, depth) : []],
        ['hypothesis', hypothesis ? byHypothesis(db, hypothesis, filter, depth) : []],
      ]).slice(0, limit);
    },
  };
}

/** Quotes and minus signs bind every ranking. */
function phraseConditions({ required, excluded }: Query): Condition[] {
  const test = (operator: string, expression: string): Condition => ({
    sql: `+file ${operator} (SELECT rowid FROM note_text WHERE note_text MATCH ?)`,
    values: [expression],
  });
  return [
    ...required.map((phrase) => test('IN', quote(phrase))),
    ...(excluded.length > 0 ? [test('NOT IN', anyOf(excluded))] : []),
  ];
}

function byMeaning(db: Database, vectors: Vectors, vector: number[], filter: Condition, depth: number): Ranked[] {
  const sql = `SELECT json_group_object((SELECT hash FROM files WHERE files.id = file), file) FROM notes WHERE ${filter.sql}`;
  const files: Record<string, number> = JSON.parse(db.column<string>(sql, ...filter.values)[0] ?? '{}');
  return vectors
    .nearest(vector, Object.keys(files), depth)
    .flatMap(({ note, place }) =>
      db
        .all<Row>(`SELECT ${COLUMNS} FROM notes WHERE file = ?`, files[note] ?? null)
        .map((row) => ({ ...unscored(row), passage: firstPassageId(row.file) + place })),
    );
}

function byHypothesis(db: Database, hypothesis: string, filter: Condition, depth: number): Ranked[] {
  // Only its words count, so that a model's text can never act as a filter.
  const query = parseQuery([...new Set(tokenize(hypothesis))].slice(0, HYPOTHESIS_WORDS).join(' '));
  return query.optional.length > 0
    ? rankNotes(db, { query, terms: termsOf(db, query), period: null }, filter, depth)
    : [];
}

function byReciprocalRank(rankings: [Reason['signal'], Ranked[]][]): Ranked[] {
  const fused = new Map<number, Ranked>();
  for (const [signal, notes] of rankings) {
    for (const [at, note] of notes.entries()) {
      const points = 1 / (RANK_OFFSET + at + 1);
      const before = fused.get(note.file) ?? { ...note, score: 0, reasons: [] };
      fused.set(note.file, {
        ...before,
        score: before.score + points,
        reasons: [...before.reasons, { signal, points }],
      });
    }
  }
  return [...fused.values()].sort((a, b) => b.score - a.score);
}
