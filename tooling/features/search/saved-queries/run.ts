import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { refreshField } from '../../../core/fields.js';
import type { Entry } from '../../../core/index/catalog.js';
import { defineOperation } from '../../../core/operation.js';
import { foldName } from '../../../core/text/fold.js';
import { stemOf } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { type Arguments, bindArguments, type SavedQuery, savedQueries } from './definition.js';
import { matchPhrasing } from './phrasing.js';
import { preparePlan } from './plan.js';

export interface QueryResults {
  name: string;
  /** The saved query's own note. */
  path: string;
  parameters: Arguments;
  results: (Pick<Entry, 'title' | 'type' | 'day' | 'summary'> & { path: string; thirdParty?: true })[];
}

async function run(vault: Vault, query: SavedQuery, given: Arguments): Promise<QueryResults> {
  const parameters = bindArguments(query, given);
  const notes = await vault.index.read(await preparePlan(query.plan, parameters), { refresh: false });
  const results = notes.map(({ path, title, type, day, summary, properties }) => ({
    path,
    title,
    type,
    day,
    summary,
    ...(properties.third_party === true && { thirdParty: true as const }),
  }));
  return { name: query.name, path: query.path, parameters, results };
}

export const runQuery = defineOperation(
  z.strictObject({
    name: z.string().min(1),
    parameters: z.record(z.string(), z.union([z.string(), z.number()]).transform(String)).default({}),
    refresh: refreshField,
  }),
  async (vault, { name, parameters, refresh }): Promise<QueryResults> => {
    const { queries, problems } = await vault.index.read(savedQueries, { refresh });
    const isMeant = ({ path }: { path: string }): boolean => path === name || foldName(stemOf(path)) === foldName(name);
    const query = queries.find(isMeant);
    if (query) return run(vault, query, parameters);
    const broken = problems.find(isMeant);
    if (broken) throw new CairnError('unreadable', broken.message);
    const names = queries
      .slice(0, 20)
      .map((other) => other.name)
      .join(', ');
    throw new CairnError(
      'not-found',
      `No saved query is called "${name}". ${names ? `There are: ${names}.` : 'There are none yet.'}`,
    );
  },
);

/** Runs the saved query that has the question among its phrasings, if there is one. */
export async function answerBySavedQuery(vault: Vault, question: string): Promise<QueryResults | null> {
  for (const query of (await vault.index.read(savedQueries, { refresh: false })).queries) {
    const values = matchPhrasing(query, question);
    try {
      if (values) return await run(vault, query, values);
    } catch (error) {
      // The words fit and the values do not, so it is a question for search.
      if (!(error instanceof CairnError && error.code === 'usage')) throw error;
    }
  }
  return null;
}
