import * as z from 'zod';
import { dayField, refreshField } from '../../core/fields.js';
import { defineOperation } from '../../core/operation.js';
import { readWithProducts } from './files.js';
import { computeDigest, type Digest } from './period.js';

export const makeDigest = defineOperation(
  z.strictObject({
    period: z.enum(['day', 'week']),
    date: dayField.prefault('today').describe('Any day in the period'),
    refresh: refreshField,
  }),
  (vault, { period, date, refresh }): Promise<Digest> =>
    readWithProducts(vault, refresh, (db) => computeDigest(db, period, date)),
);
