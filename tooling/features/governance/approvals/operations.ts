import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { defineOperation } from '../../../core/operation.js';
import { redactSecrets } from '../../../core/text/secrets.js';
import { audit } from '../../../core/vault/audit-log.js';
import { identity } from '../../../core/vault/identity.js';
import { withLock } from '../../../core/vault/lock.js';
import { requirePerson } from '../../../core/vault/person.js';
import type { Vault } from '../../../core/vault/vault.js';
import { keepRules, rememberDecision } from '../permissions/index.js';
import { commitDecision, writeDecision } from './decision.js';
import { type Approval, approvalOf, ledger } from './ledger.js';
import { requestIds, STATES } from './request.js';
import { rulesAreAsShown } from './shown-rules.js';

export const idField = z.string().min(1).describe('Its id, or the last six characters');

const allIds = ({ root }: Vault): string[] =>
  [...new Set([...requestIds(root), ...ledger(root).all().keys()])].sort().reverse();

export function findApproval(vault: Vault, reference: string): Approval {
  const [only, other] = allIds(vault).filter((known) => known === reference || known.endsWith(`-${reference}`));
  const found = only && !other ? approvalOf(vault, only) : undefined;
  if (found) return found;
  throw new CairnError(
    'not-found',
    `There is no approval ${reference}. \`cairn approvals list --state all\` names them.`,
  );
}

export const listApprovals = defineOperation(
  z.strictObject({ state: z.enum([...STATES, 'all']).default('pending'), limit: z.int().min(1).max(200).default(50) }),
  async (vault, { state, limit }): Promise<{ approvals: Approval[] }> => {
    const approvals: Approval[] = [];
    for (const known of allIds(vault)) {
      const approval = approvalOf(vault, known);
      if (approval && (state === 'all' || approval.state === state) && approvals.push(approval) === limit) break;
    }
    return { approvals };
  },
);

export const showApproval = defineOperation(
  z.strictObject({ id: idField }),
  async (vault, input): Promise<Approval> => findApproval(vault, input.id),
);

export const decideApproval = defineOperation(
  z.strictObject({
    id: idField,
    state: z.enum(['approved', 'denied']),
    scope: z.enum(['once', 'session', 'always']).default('once').describe('always also adds a rule'),
    comment: z.string().max(2000).default(''),
    by: z.string().default('you'),
  }),
  (vault, { id: reference, state, scope, comment, by }): Promise<Approval> =>
    withLock(vault.root, 'approvals', async () => {
      requirePerson('decide an approval');
      const approval = findApproval(vault, reference);
      if (approval.state !== 'pending')
        throw new CairnError('already-decided', `${approval.id} is no longer pending: its state is ${approval.state}.`);
      if (scope === 'always' && approval.rules.length === 0)
        throw new CairnError(
          'usage',
          `No rule could settle this (${approval.reason}). Decide it once, or write a rule by hand.`,
        );
      const isSound = ledger(vault.root).get(approval.id) !== undefined || rulesAreAsShown(approval);
      if (scope === 'always' && !isSound)
        throw new CairnError(
          'blocked',
          `The rules in ${approval.path} say more than the request shows, so none was added. Decide it once, or deny it.`,
        );
      if (scope === 'always') keepRules(vault.root, state === 'approved' ? 'allow' : 'deny', approval.rules);
      else if (isSound) rememberDecision(vault.root, approval.rules, state);
      writeDecision(vault.root, approval, {
        state,
        by,
        scope: scope === 'session' ? scope : 'once',
        comment: redactSecrets(comment).text,
      });
      if (!ledger(vault.root).get(approval.id))
        audit(vault.root, {
          kind: 'approval',
          actor: by,
          subject: approval.payload.summary,
          outcome: state,
          detail: `${approval.id} of ${approval.device}`,
        });
      if (approval.device !== identity().name) await commitDecision(vault.root, approval.id);
      return findApproval(vault, approval.id);
    }),
);

export const cancelApproval = defineOperation(
  z.strictObject({ id: idField }),
  async (vault, input): Promise<Approval> => {
    const { id: whole, device } = findApproval(vault, input.id);
    if (!ledger(vault.root).get(whole))
      throw new CairnError('blocked', `Only ${device} can cancel its request. You can deny it.`);
    return approvalOf(vault, whole, { cancel: true }) ?? findApproval(vault, whole);
  },
);
