import * as z from 'zod';
import { durationField } from '../../../core/fields.js';
import { defineOperation } from '../../../core/operation.js';
import { sleep } from '../../../core/processes.js';
import type { Vault } from '../../../core/vault/vault.js';
import { type Approval, approvalOf } from './ledger.js';
import { findApproval, idField } from './operations.js';

const POLL_MS = 200;
const SYNC_EVERY_MS = 5000;

/** Returns when it is no longer pending, the time is up, or `signal` says so. */
export async function untilDecided(
  vault: Vault,
  whole: string,
  {
    waitMs = Number.POSITIVE_INFINITY,
    sync = false,
    signal,
  }: { waitMs?: number; sync?: boolean; signal?: AbortSignal },
): Promise<Approval> {
  const started = performance.now();
  for (let synced = Number.NEGATIVE_INFINITY; ; await sleep(POLL_MS)) {
    if ((sync || vault.settings().sync.auto) && performance.now() - synced > SYNC_EVERY_MS) {
      // Being offline is no decision.
      await (await import('../sync-alerts/index.js')).syncAndAlert(vault, { unattended: true }).catch(() => {});
      synced = performance.now();
    }
    const approval = approvalOf(vault, whole) ?? findApproval(vault, whole);
    if (approval.state !== 'pending' || performance.now() - started >= waitMs || signal?.aborted) return approval;
  }
}

export const waitForApproval = defineOperation(
  z.strictObject({
    id: idField,
    timeout: durationField.optional(),
    sync: z.boolean().default(false).describe('Sync every five seconds meanwhile'),
  }),
  (vault, { id: reference, timeout, sync }): Promise<Approval> =>
    untilDecided(vault, findApproval(vault, reference).id, { waitMs: timeout, sync }),
);
