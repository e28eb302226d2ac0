// What was approved "for this session". A grant lives on the device that asked.
import * as z from 'zod';
import { HOUR_MS, isRecent } from '../../../core/clock.js';
import { CairnError } from '../../../core/errors.js';
import { defineOperation } from '../../../core/operation.js';
import { audit } from '../../../core/vault/audit-log.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { approvalOf, ledger } from './ledger.js';
import { findApproval, idField } from './operations.js';

const grantSchema = z.object({ from: z.number(), request: z.string().optional() });

export const grants = (root: DiskPath): DeviceState<z.output<typeof grantSchema>> =>
  new DeviceState(root, 'grant', grantSchema);

export const isGranted = (root: DiskPath, key: string): boolean => isRecent(grants(root).get(key)?.from ?? 0, HOUR_MS);

/** An approval that has not been used yet would become a grant at the agent's next try. */
function unusedGrants(vault: Vault): string[] {
  const ids = [...ledger(vault.root).all()].flatMap(([id, { isUsed }]) => (isUsed ? [] : [id]));
  return ids.filter((id) => {
    const approval = approvalOf(vault, id);
    return approval?.state === 'approved' && approval.decision?.scope === 'session';
  });
}

export const revokeGrants = defineOperation(
  z.strictObject({ id: idField.optional().describe('The request; by default every grant of this device ends') }),
  async (vault, { id: reference }): Promise<{ revoked: number }> => {
    const { root } = vault;
    const id = reference === undefined ? undefined : findApproval(vault, reference).id;
    const isWanted = (request: string | undefined): boolean => id === undefined || request === id;
    const unused = unusedGrants(vault).filter(isWanted);
    const keys = [...grants(root).all()].flatMap(([key, { request }]) =>
      isWanted(request) && isGranted(root, key) ? [key] : [],
    );
    const revoked = unused.length + keys.length;
    if (id !== undefined && revoked === 0)
      throw new CairnError(
        'not-found',
        `${id} has no grant for a session on this device. Revoke it on the device that asked.`,
      );
    for (const one of unused) approvalOf(vault, one, { cancel: true });
    grants(root).update(keys, () => undefined);
    if (revoked > 0)
      audit(root, { kind: 'approval', actor: 'you', subject: id ?? 'every grant', outcome: 'revoked', detail: '' });
    return { revoked };
  },
);
