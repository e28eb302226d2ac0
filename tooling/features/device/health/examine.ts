import * as z from 'zod';
import type { Vault } from '../../../core/vault/vault.js';
import { listJobs } from '../../automation/jobs/index.js';
import { checkIndexed } from '../../notes/check/index.js';
import { vaultStatus } from '../status/index.js';

const count = z.number().default(0);
export const figuresSchema = z.object({
  notes: count,
  ahead: count,
  behind: count,
  conflicts: count,
  errors: count,
  warnings: count,
  failingJobs: count,
});
export type Figures = z.output<typeof figuresSchema>;

/** One vault's own figures. Links are not checked, since that takes a look at the whole vault each time. */
export async function examine(vault: Vault): Promise<Figures> {
  const { notes, conflicts, git } = await vaultStatus(vault, {});
  const problems = await checkIndexed(vault, await vault.index.read((db) => db, { refresh: false }), []);
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  const failingJobs = (await listJobs(vault, {})).jobs.filter(
    ({ status, last }) =>
      status === 'invalid' || (status !== 'cancelled' && (last === 'failed' || last === 'interrupted')),
  ).length;
  return {
    notes,
    conflicts,
    ahead: git?.ahead ?? 0,
    behind: git?.behind ?? 0,
    errors,
    warnings: problems.length - errors,
    failingJobs,
  };
}
