import {
  allOf,
  amongFiles,
  type Condition,
  type Entry,
  filterCondition,
  selectEntries,
} from '../../core/index/catalog.js';
import type { Database } from '../../core/index/database.js';
import { ARCHIVE_FOLDER } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { identifierConditions } from './identifiers.js';
import { wantedPhrases } from './match-expression.js';
import { type Period, periodIn } from './period.js';
import { parseQuery, type Query } from './query.js';
import { newestNotes, type Question, type Ranked, rankNotes } from './rank.js';
import { termsOf } from './terms.js';

export interface Asked {
  query: Query;
  period: Period | null;
}

export interface Scope {
  limit: number;
  archived?: boolean;
  /** A test of the `notes` table that results must pass too. */
  within?: Condition;
}

export interface Found extends Question {
  notes: Ranked[];
}

export async function ask(text: string): Promise<Asked> {
  const query = parseQuery(text);
  return { query, period: await periodIn(query.freeText) };
}

/** What a note must be, apart from having the words. */
function conditionOf(db: Database, query: Query, { archived, within }: Scope): Condition {
  const namesArchive = query.filters.some(
    ({ field, value }) => field === 'path' && value.split('/')[0] === ARCHIVE_FOLDER,
  );
  const live = { sql: archived || namesArchive ? '1' : 'NOT archived', values: [] };
  return allOf([filterCondition(query.filters), live, ...identifierConditions(db, query), ...(within ? [within] : [])]);
}

/** The best notes by their words alone. */
export function findNotes(db: Database, { query, period }: Asked, scope: Scope): Found {
  const hasWords = wantedPhrases(query).length > 0;
  const isEmpty =
    !hasWords && [query.filters, query.excluded, query.excludedIdentifiers].every((list) => list.length === 0);
  const question = { query, period, terms: termsOf(db, query) };
  const rank = hasWords ? rankNotes : newestNotes;
  return { ...question, notes: isEmpty ? [] : rank(db, question, conditionOf(db, query, scope), scope.limit) };
}

/** Like `findNotes`, with the help of the vault's models when it has any. `present` sees the same snapshot. */
export async function retrieve<T>(
  vault: Vault,
  text: string,
  { refresh, model, ...scope }: Scope & { refresh: boolean; model: boolean },
  present: (db: Database, found: Found) => T,
): Promise<{ value: T; warnings: string[] }> {
  const asked = await ask(text);
  const { warnings } = asked.query;
  if (!model || wantedPhrases(asked.query).length === 0 || vault.settings().models === undefined)
    return { value: await vault.index.read((db) => present(db, findNotes(db, asked, scope)), { refresh }), warnings };

  const { prepareFusion } = await import('./fusion.js');
  await vault.index.read(() => {}, { refresh });
  const fusion = await prepareFusion(vault, asked.query);
  try {
    const find = (db: Database): Found => {
      const found = findNotes(db, asked, { ...scope, limit: fusion.depthFor(scope.limit) });
      return { ...found, notes: fusion.fuse(db, found.notes, conditionOf(db, asked.query, scope), scope.limit) };
    };
    const value = await vault.index.read((db) => present(db, find(db)), { refresh: false });
    return { value, warnings: [...warnings, ...fusion.warnings] };
  } finally {
    fusion.close();
  }
}

/** Whole entries: the best for a query with words, and all that match for one of filters alone. */
export function matchingNotes(db: Database, asked: Asked, scope: Scope): Entry[] {
  const limit = wantedPhrases(asked.query).length > 0 ? scope.limit : -1;
  const { notes } = findNotes(db, asked, { ...scope, limit });
  const entries = new Map(
    selectEntries(db, amongFiles(notes.map(({ file }) => file))).map((entry) => [entry.file, entry]),
  );
  return notes.flatMap(({ file }) => entries.get(file) ?? []);
}
