// Schemas for formats that change without notice: a field that is missing or has another type is simply absent.
import * as z from 'zod';
import { toIsoTime } from '../../../core/text/dates.js';

export function maybe<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema> | null | undefined> {
  return schema.nullish().catch(undefined);
}

/** The items that fit. A single item counts as a list of one. */
export function listOf<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>[]> {
  const fitting = (item: unknown): z.output<Schema>[] => {
    const parsed = schema.safeParse(item);
    return parsed.success ? [parsed.data] : [];
  };
  return anything.transform((value) => (value === undefined || value === null ? [] : [value].flat().flatMap(fitting)));
}

export const anything = z.unknown().optional();
export const text = maybe(z.string());
export const flag = maybe(z.boolean());
export const count = anything.transform((value) => (typeof value === 'number' ? value : 0));
export const time = anything.transform(toIsoTime);

/** For JSON that is stored inside a string. Other text stays as it is. */
export function parseEmbedded(value: unknown): unknown {
  if (typeof value !== 'string' || !/^\s*[{[]/.test(value)) return value;
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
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
