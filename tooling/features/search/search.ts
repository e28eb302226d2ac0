import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { allOf, filterCondition } from '../../core/index/catalog.js';
import type { Database } from '../../core/index/database.js';
import type { Passage } from '../../core/index/passages.js';
import { defineOperation, refreshField } from '../../core/operation.js';
import { ARCHIVE_FOLDER, type VaultPath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import type { ContextMessage } from './exchange.js';
import { identifierConditions } from './identifiers.js';
import { wantedPhrases } from './match-expression.js';
import { type Period, periodIn } from './period.js';
import { parseQuery, type Query } from './query.js';
import { formsOf, newestNotes, type Reason, rankNotes } from './rank.js';
import { type Snippet, snippetMaker } from './snippet.js';
import { termsOf } from './terms.js';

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
  /** Present when part of the query was not read as it may have been meant. */
  warnings?: string[];
}

export const search = defineOperation(
  'search',
  z.strictObject({
    query: z.string().describe('Words, "phrases", -word, tag:, type:, room:, path:, after: and before:'),
    limit: z.int().min(1).default(10),
    archived: z.boolean().default(false).describe('Search archive/ too'),
    context: z.boolean().default(false).describe('Widen a hit in a conversation to the exchange around it'),
    explain: z.boolean().default(false).describe('Show what each score is made of'),
    refresh: refreshField,
  }),
  async (vault, { query: text, limit, archived, context, explain, refresh }): Promise<SearchResults> => {
    const query = parseQuery(text);
    const period = await periodIn(text.replace(/\b(?:after|before|path|tag):\S+/gi, ''));
    const results = await vault.index.read((db) => findHits(db, query, period, { limit, archived, explain }), {
      refresh,
    });
    if (context) await addContext(vault, results);
    return query.warnings.length > 0 ? { results, warnings: query.warnings } : { results };
  },
);

const rounded = (points: number): number => Number(points.toPrecision(5));

function findHits(
  db: Database,
  query: Query,
  period: Period | null,
  { limit, archived, explain }: { limit: number; archived: boolean; explain: boolean },
): SearchHit[] {
  const hasWords = wantedPhrases(query).length > 0;
  if (!hasWords && [query.filters, query.excluded, query.excludedIdentifiers].every((list) => list.length === 0))
    return [];
  const namesArchive = query.filters.some(
    ({ field, value }) => field === 'path' && value.split('/')[0] === ARCHIVE_FOLDER,
  );
  const live = { sql: archived || namesArchive ? '1' : 'NOT archived', values: [] };
  const filter = allOf([filterCondition(query.filters), live, ...identifierConditions(db, query)]);

  const terms = termsOf(db, query);
  const quote = snippetMaker({ ...query, optional: formsOf(terms) });
  return (hasWords ? rankNotes : newestNotes)(db, { query, terms, period }, filter, limit).map(
    ({ path, title, type, score, reasons, passage, summary }) => {
      const quoted = db.first<Passage>('SELECT line, text FROM passages WHERE id = ?', passage);
      return {
        path,
        title,
        type,
        score: rounded(score),
        ...quote(quoted ?? { line: 1, text: summary || title }),
        ...(explain && { why: reasons.map((reason) => ({ ...reason, points: rounded(reason.points) })) }),
      };
    },
  );
}

async function addContext({ root }: Vault, hits: SearchHit[]): Promise<void> {
  const [{ readNote }, { exchangeAround }] = await Promise.all([
    import('../../core/note/read.js'),
    import('./exchange.js'),
  ]);
  for (const hit of hits) {
    try {
      const { transcript } = readNote(root, hit.path as VaultPath);
      if (transcript) hit.context = exchangeAround(transcript, hit.line);
    } catch (error) {
      // The note has gone since it was indexed.
      if (!(error instanceof CairnError)) throw error;
    }
  }
}
