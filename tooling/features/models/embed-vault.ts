import * as z from 'zod';
import { defineOperation } from '../../core/operation.js';
import { Models } from './models.js';
import { Vectors } from './vectors.js';

export interface EmbedReport {
  /** Passages. */
  embedded: number;
  /** Notes that still lack vectors. */
  missing: number;
  warnings: string[];
}

export const embedVault = defineOperation(z.strictObject({}), async (vault): Promise<EmbedReport> => {
  const models = new Models(vault, { afresh: true });
  const endpoint = models.usable('embedding');
  if (!endpoint) throw models.asError('embedding');
  await vault.index.refresh();
  const vectors = new Vectors(vault, endpoint);
  try {
    const report = await vectors.catchUp(models, Number.POSITIVE_INFINITY);
    if (report.missing === 0) await vectors.prune();
    else if (report.embedded === 0) throw models.asError('embedding');
    return { ...report, warnings: models.warnings };
  } finally {
    vectors.close();
  }
});
