import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { refreshField } from '../../../core/fields.js';
import { composeNote } from '../../../core/note/compose.js';
import { defineOperation } from '../../../core/operation.js';
import { safeFileName } from '../../../core/vault/names.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { writing } from '../../notes/index.js';
import { repeatedSearches, searchKey } from '../index.js';
import { parseDefinition, type SavedQuery, savedQueries } from './definition.js';

export interface QueryList {
  queries: SavedQuery[];
  problems: { path: string; message: string }[];
  /** Searches that this device keeps repeating, and that no query has. */
  suggestions: { search: string; times: number }[];
}

export const listQueries = defineOperation(
  z.strictObject({ refresh: refreshField }),
  async (vault, { refresh }): Promise<QueryList> => {
    const { queries, problems } = await vault.index.read(savedQueries, { refresh });
    const saved = new Set(
      queries.flatMap(({ plan, phrasings }) => [plan[0]?.search ?? '', ...phrasings]).map(searchKey),
    );
    return { queries, problems, suggestions: repeatedSearches(vault.root).filter(({ search }) => !saved.has(search)) };
  },
);

export async function shouldSuggestSaving(vault: Vault, search: string): Promise<boolean> {
  return (await listQueries(vault, { refresh: false })).suggestions.some((other) => other.search === searchKey(search));
}

export const saveQuery = defineOperation(
  z.strictObject({
    name: z
      .string()
      .trim()
      .refine((name) => safeFileName(name) === name.normalize(), 'must be usable as the name of a file'),
    search: z.string().trim().min(1).describe('A search, in which $name stands for a parameter'),
    phrasings: z.array(z.string().min(1)).default([]).describe('Questions for which `context` runs it'),
    defaults: z.record(z.string(), z.string()).default({}),
  }),
  (vault, { name, search, phrasings, defaults }): Promise<{ name: string; path: string }> =>
    writing(vault, async (writer) => {
      const path = `queries/${name}.md` as VaultPath;
      const names = [...search.matchAll(/\$([a-z]\w*)/gi)].map(([, parameter = '']) => parameter);
      const parameters = { ...Object.fromEntries(names.map((parameter) => [parameter, null])), ...defaults };
      const properties = {
        phrasings: phrasings.length > 0 ? phrasings : [search],
        parameters: Object.keys(parameters).length > 0 ? parameters : undefined,
        plan: [{ search }, { limit: 20 }],
      };
      parseDefinition({ path, summary: '', properties });
      await writer.save(path, (existing) => {
        if (existing) throw new CairnError('exists', `${path} already exists. Edit it, or choose another name.`);
        return composeNote(properties, `# ${name}`);
      });
      return { name, path };
    }),
);
