import * as z from 'zod';
import { parseGivenDay } from './text/dates.js';
import { parseDuration } from './text/duration.js';
import { validate } from './validate.js';
import type { Vault } from './vault/vault.js';

/** One capability. The CLI, HTTP and the library all call it, and it validates its own input. */
export interface Operation<Schema extends z.ZodType, Result> {
  (vault: Vault, input: z.input<Schema>): Promise<Result>;
  readonly input: Schema;
}

export function defineOperation<Schema extends z.ZodType, Result>(
  name: string,
  input: Schema,
  run: (vault: Vault, input: z.output<Schema>) => Promise<Result>,
): Operation<Schema, Result> {
  const operation = async (vault: Vault, raw: z.input<Schema>): Promise<Result> =>
    run(vault, validate(input, raw, 'usage', name));
  return Object.assign(operation, { input });
}

/** The `refresh` field of every reading operation. */
export const refreshField = z.boolean().default(true).describe('Bring the index up to date first');

export const dayField = z
  .string()
  .refine((text) => parseGivenDay(text) !== null, 'expected a date like 2025-03-01, today or yesterday')
  .transform((text) => parseGivenDay(text) ?? text);

/** Gives milliseconds. A bare number is seconds. */
export const durationField = z
  .union([z.string(), z.number()])
  .transform((value) => parseDuration(/^[\d.]+$/.test(String(value)) ? `${value}s` : String(value)) ?? -1)
  .refine((ms) => ms >= 0, 'expected a duration such as 30s, 5m or 1h30m');

/** Settings name where a secret is, and never hold it. */
export const variableField = z
  .string()
  .regex(/^[A-Z_][A-Z\d_]{0,63}$/, 'expected the name of an environment variable, not the key itself');
