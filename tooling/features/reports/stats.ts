import * as z from 'zod';
import { refreshField } from '../../core/fields.js';
import { defineOperation } from '../../core/operation.js';
import { computeStats, type Stats } from './analytics.js';
import { readWithProducts } from './files.js';
import { sessionCondition, sessionFilterFields } from './filters.js';

export const sessionStats = defineOperation(
  z.strictObject({ ...sessionFilterFields, refresh: refreshField }),
  (vault, { refresh, ...filters }): Promise<Stats> =>
    readWithProducts(vault, refresh, (db) => computeStats(db, sessionCondition(filters))),
);
