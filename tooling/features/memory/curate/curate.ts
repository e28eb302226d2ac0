import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { defineOperation } from '../../../core/operation.js';
import { withLock } from '../../../core/vault/lock.js';
import { Models } from '../../models/index.js';
import { writing } from '../../notes/index.js';
import type { Proposal } from './chore.js';
import { CHORES } from './chores/index.js';

export interface CurateReport {
  findings: (Omit<Proposal, 'apply'> & {
    kind: string;
    /** `proposed` is what `--apply` would do, and `manual` what it leaves to the person. */
    status: 'proposed' | 'applied' | 'manual' | 'refused';
  })[];
  warnings: string[];
}

/** The write lock is given up this often, so that agents need not wait for a long run. */
const PROPOSALS_AT_ONCE = 25;

export const curate = defineOperation(
  z.strictObject({
    apply: z.boolean().default(false).describe('Merge, link and archive'),
    only: z.array(z.enum(CHORES.map(({ kind }) => kind))).default([]),
    model: z.boolean().default(true).describe("Use the vault's chat model, if it has one"),
  }),
  (vault, { apply, only, model }): Promise<CurateReport> =>
    withLock(vault.root, 'curate', async () => {
      const models = model ? new Models(vault) : null;
      const report: CurateReport = { findings: [], warnings: models?.warnings ?? [] };
      await vault.index.refresh();
      for (const { kind, find } of CHORES.filter((chore) => only.length === 0 || only.includes(chore.kind))) {
        const proposals = await find(vault, models);
        while (proposals.length > 0) {
          await writing(vault, async (writer) => {
            for (const { apply: act, ...finding } of proposals.splice(0, PROPOSALS_AT_ONCE)) {
              try {
                if (apply) await act?.(writer);
                report.findings.push({ kind, ...finding, status: act ? (apply ? 'applied' : 'proposed') : 'manual' });
              } catch (error) {
                if (!(error instanceof CairnError)) throw error;
                report.findings.push({ kind, ...finding, message: error.message, status: 'refused' });
              }
            }
          });
        }
      }
      return report;
    }),
);
