// Schemas for formats that change without notice: a field that is missing or has another type is simply absent.

import * as z from 'zod';
import { toIsoTime } from '../../../../core/text/dates.js';
import { parseJson } from '../../../../core/text/json.js';

export function maybe<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema> | null | undefined> {
  return schema.nullish().catch(undefined);
}

/** The items that fit. A single item counts as a list of one. */
export function listOf<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>[]> {
  const fitting = (value: unknown): z.output<Schema>[] => {
    const items: z.output<Schema>[] = [];
    for (const item of Array.isArray(value) ? value : value === null ? [] : [value]) {
      const parsed = schema.safeParse(item);
      if (parsed.success) items.push(parsed.data);
    }
    return items;
  };
  return z.transform(fitting).default(() => []);
}

// One transform costs a third of a chain of wrappers, and these run for every field of every message.
export const anything = z.unknown().optional();
export const text = z.transform((value) => (typeof value === 'string' ? value : undefined)).optional();
export const flag = z.transform((value) => value === true).optional();
export const count = z.transform((value) => (typeof value === 'number' ? value : 0)).default(0);
export const time = z.transform(toIsoTime).default(null);

/** For JSON that is stored inside a string. Other text stays as it is. */
export function parseEmbedded(value: unknown): unknown {
  if (typeof value !== 'string' || !/^\s*[{[]/.test(value)) return value;
  return parseJson(value) ?? value;
}

/** The rows of a log that fit `schema`. */
export async function collect<Schema extends z.ZodType>(
  rows: AsyncIterable<unknown>,
  schema: Schema,
): Promise<z.output<Schema>[]> {
  const kept: z.output<Schema>[] = [];
  for await (const row of rows) {
    const parsed = schema.safeParse(row);
    if (parsed.success) kept.push(parsed.data);
  }
  return kept;
}
