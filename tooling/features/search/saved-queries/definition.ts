import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { type Entry, liveOfType, selectEntries } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { readNote } from '../../../core/note/read.js';
import { packageFile } from '../../../core/package.js';
import { validate } from '../../../core/validate.js';
import { diskPath, stemOf, type VaultPath } from '../../../core/vault/paths.js';

const text = z.union([z.string(), z.number(), z.boolean()], 'expected text').transform(String);
const count = z
  .union([z.int().min(0), z.string().regex(/^\$\w+$/)], 'expected a whole number or a $parameter')
  .transform(String);

const STEPS = {
  search: text,
  follow: z.enum(['links', 'backlinks']),
  join: z.strictObject({ with: text, on: text, equals: text }),
  where: z.record(z.string(), text),
  days: count,
  sort: z.enum(['newest', 'oldest', 'title']),
  limit: count,
};

const stepSchema = z
  .strictObject(STEPS)
  .partial()
  .refine((step) => Object.keys(step).length === 1, `expected exactly one of ${Object.keys(STEPS).join(', ')}`);

const parameterSchema = z.union([
  z.strictObject({
    type: z.enum(['text', 'number']).default('text'),
    default: text.optional(),
    description: text.optional(),
  }),
  z.number().transform((value) => ({ type: 'number' as const, default: String(value) })),
  z.string().transform((value) => ({ type: 'text' as const, default: value })),
  z.null().transform(() => ({ type: 'text' as const, default: undefined })),
]);

const definitionSchema = z.object({
  phrasings: z
    .union([z.array(text), text.transform((one) => [one])])
    .nullish()
    .transform((list) => list ?? []),
  parameters: z
    .record(z.string().regex(/^[a-z]\w*$/i), parameterSchema)
    .nullish()
    .transform((map) => map ?? {}),
  plan: z
    .array(stepSchema)
    .min(1)
    .max(20)
    .refine(([first]) => first?.search !== undefined, 'must start with a search'),
});

export type Step = z.output<typeof stepSchema>;
export type Arguments = Record<string, string>;

export interface SavedQuery extends z.output<typeof definitionSchema> {
  name: string;
  path: string;
  description: string;
}

export function parseDefinition({
  path,
  summary,
  properties,
}: Pick<Entry, 'path' | 'summary' | 'properties'>): SavedQuery {
  const definition = validate(definitionSchema, properties, 'unreadable', path);
  const used = JSON.stringify([definition.plan, definition.phrasings]).matchAll(/\$([a-z]\w*)/gi);
  const unknown = [...used].find(([, name = '']) => !Object.hasOwn(definition.parameters, name));
  if (unknown) throw new CairnError('unreadable', `${path}: ${unknown[0]} is not among its parameters`);
  return { name: stemOf(path), path, description: summary, ...definition };
}

/** A vault with mail has this one, until it has its own of that name. */
const EXAMPLE = 'built-in/queries/investor-mail.md' as VaultPath;

/** A query that cannot be read is reported, and stops no other. */
export function savedQueries(db: Database): { queries: SavedQuery[]; problems: { path: string; message: string }[] } {
  const found: ReturnType<typeof savedQueries> = { queries: [], problems: [] };
  const own = selectEntries(db, liveOfType('query')).sort((a, b) => (a.path < b.path ? -1 : 1));
  const hasMail =
    db.first(`SELECT 1 FROM notes WHERE type_key = 'mail' LIMIT 1`) &&
    !own.some(({ path }) => stemOf(path) === stemOf(EXAMPLE));
  for (const entry of hasMail ? [...own, readNote(diskPath(packageFile('dist')), EXAMPLE)] : own) {
    try {
      found.queries.push(parseDefinition(entry));
    } catch (error) {
      if (!(error instanceof CairnError)) throw error;
      found.problems.push({ path: entry.path, message: error.message });
    }
  }
  return found;
}

/** The given values, checked, with the defaults for the rest. */
export function bindArguments({ name, parameters }: SavedQuery, given: Arguments): Arguments {
  const names = Object.keys(parameters);
  const unknown = Object.keys(given).find((key) => !names.includes(key));
  if (unknown)
    throw new CairnError('usage', `${name} has no parameter "${unknown}". It takes: ${names.join(', ') || 'none'}.`);
  const bound = Object.entries(parameters).map(([key, { type, default: fallback }]) => {
    const value = Object.hasOwn(given, key) ? given[key] : fallback;
    if (value === undefined) throw new CairnError('usage', `${name} needs a value: ${key}=...`);
    if (type === 'number' && !/^\d{1,9}$/.test(value))
      throw new CairnError('usage', `${key} must be a whole number, not "${value}".`);
    return [key, value];
  });
  return Object.fromEntries(bound);
}
