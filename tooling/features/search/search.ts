import * as z from 'zod';
import { refreshField } from '../../core/fields.js';
import { filterCondition, givenFilters } from '../../core/index/catalog.js';
import type { Database } from '../../core/index/database.js';
import type { Passage } from '../../core/index/passages.js';
import { defineOperation } from '../../core/operation.js';
import type { VaultPath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { type Excerpt, toExcerpts } from './excerpts.js';
import type { ContextMessage } from './exchange.js';
import { type Found, retrieve } from './find.js';
import { formsOf, type Reason } from './rank.js';
import { type Snippet, snippetMaker } from './snippet.js';
import { countRows } from './vocabulary.js';

export interface SearchHit extends Snippet {
  path: string;
  title: string;
  type: string;
  /** Comparable within one search only. */
  score: number;
  /** On request, for a hit in a conversation: the exchange around it. */
  context?: ContextMessage[];
  /** On request: the parts of the score. */
  why?: Reason[];
}

export interface SearchResults {
  results: SearchHit[];
  /** Present when part of the query was not read as it may have been meant, or a model could not help. */
  warnings?: string[];
}

/** A fact among this many first results counts as used. */
const USED_RESULTS = 3;

export const search = defineOperation(
  z.strictObject({
    query: z.string().describe('Words, "phrases", -word, tag:, type:, room:, path:, after: and before:'),
    limit: z.int().min(1).default(10),
    offset: z.int().min(0).default(0).describe('Results to pass over'),
    room: z.string().optional().describe('Only this room, whatever the query says'),
    archived: z.boolean().default(false).describe('Search archive/ too'),
    context: z.boolean().default(false).describe('Widen a hit in a conversation to the exchange around it'),
    explain: z.boolean().default(false).describe('Show what each score is made of'),
    model: z.boolean().default(true).describe("Use the vault's models, if it has any"),
    refresh: refreshField,
  }),
  async (vault, { query, context, explain, offset, limit, room, ...options }): Promise<SearchResults> => {
    const scope = { ...options, limit: offset + limit, within: filterCondition(givenFilters({ room })) };
    const { value: results, warnings } = await retrieve(vault, query, scope, (db, found) =>
      toHits(db, { ...found, notes: found.notes.slice(offset) }, explain),
    );
    if (context) await addContext(vault, results);
    const facts = results.slice(0, USED_RESULTS).flatMap(({ type, path }) => (type === 'fact' ? [path] : []));
    if (facts.length > 0) (await import('../../core/vault/usage.js')).recordUse(vault.root, facts);
    return warnings.length > 0 ? { results, warnings } : { results };
  },
);

/** Results, with the counts that make their scores comparable with another vault's. */
export interface Counted<Hit> {
  hits: Hit[];
  notes: number;
  /** For each word of the query, how many notes have it. */
  having: number[];
  warnings: string[];
}

/** It asks no model, and counts as no use of a fact. */
export const searchCounting = defineOperation(
  search.input.omit({ offset: true, model: true }).extend({ excerpts: z.boolean().default(false) }),
  async (vault, { query, context, explain, room, excerpts, ...options }): Promise<Counted<SearchHit | Excerpt>> => {
    const scope = { ...options, model: false, within: filterCondition(givenFilters({ room })) };
    const { value, warnings } = await retrieve(vault, query, scope, (db, found) => ({
      hits: excerpts ? toExcerpts(db, found) : toHits(db, found, explain),
      notes: countRows(db, 'note_text'),
      having: found.terms.map(({ having }) => having),
    }));
    if (context) await addContext(vault, value.hits as SearchHit[]);
    return { ...value, warnings };
  },
);

const rounded = (points: number): number => Number(points.toPrecision(5));

function toHits(db: Database, { query, terms, notes }: Found, explain: boolean): SearchHit[] {
  const quote = snippetMaker({ ...query, optional: formsOf(terms) });
  return notes.map(({ path, title, type, score, reasons, passage, summary }) => {
    const quoted = db.first<Passage>('SELECT line, text FROM passages WHERE id = ?', passage);
    return {
      path,
      title,
      type,
      score: rounded(score),
      ...quote(quoted ?? { line: 1, text: summary || title }),
      ...(explain && { why: reasons.map((reason) => ({ ...reason, points: rounded(reason.points) })) }),
    };
  });
}

async function addContext({ root }: Vault, hits: SearchHit[]): Promise<void> {
  const [{ readNoteIfPresent }, { exchangeAround }] = await Promise.all([
    import('../../core/note/read.js'),
    import('./exchange.js'),
  ]);
  for (const hit of hits) {
    const transcript = readNoteIfPresent(root, hit.path as VaultPath)?.transcript;
    if (transcript) hit.context = exchangeAround(transcript, hit.line);
  }
}
