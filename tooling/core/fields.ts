// Fields that operations and settings share.
import * as z from 'zod';
import { parseGivenDay } from './text/dates.js';
import { parseDuration } from './text/duration.js';
import { MAY_BE_SECRET } from './validate.js';

/** The `refresh` field of every reading operation. */
export const refreshField = z.boolean().default(true).describe('Bring the index up to date first');

export const dayField = z
  .string()
  .refine((text) => parseGivenDay(text) !== null, 'expected a date like 2025-03-01, today or yesterday')
  .transform((text) => parseGivenDay(text) ?? text);

/** A bare number is seconds. */
const millisecondsOf = (value: string | number): number | null =>
  parseDuration(/^[\d.]+$/.test(String(value)) ? `${value}s` : String(value));

/** Gives milliseconds. */
export const durationField = z
  .union([z.string(), z.number()])
  .refine((value) => millisecondsOf(value) !== null, 'expected a duration such as 30s, 5m or 1h30m')
  .transform((value) => millisecondsOf(value) ?? 0);

const VARIABLE_NAME = /^[A-Z_][A-Z\d_]{0,63}$/;

/** Settings name where a secret is, and never hold it. */
export const variableField = z
  .string()
  .refine((name) => VARIABLE_NAME.test(name), {
    error: 'expected the name of an environment variable, not the key itself',
    params: MAY_BE_SECRET,
  })
  .meta({ pattern: VARIABLE_NAME.source });

/** An HTTP address with no login in it. `instead` names the setting that keeps one out of the file. */
export const addressField = (instead: string): z.ZodURL =>
  z.url({ protocol: /^https?$/ }).refine((url) => !/^\w+:\/\/[^/]*@/.test(url), {
    error: `must not hold a password; use ${instead}`,
    params: MAY_BE_SECRET,
  });
