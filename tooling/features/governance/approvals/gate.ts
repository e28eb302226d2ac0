// The one gate for all that an agent, a plugin or a job does.
import { CairnError } from '../../../core/errors.js';
import { audit } from '../../../core/vault/audit-log.js';
import type { Vault } from '../../../core/vault/vault.js';
import { type Action, judgeAction, type Verdict } from '../permissions/index.js';
import type { Caller } from './caller.js';
import { summaryOf } from './caller.js';

/** Returns when the action may go ahead. Throws `denied`, or `needs-approval` while a request waits. */
export async function passGate(
  vault: Vault,
  action: Action,
  caller: Caller,
): Promise<Pick<Verdict, 'action' | 'rule' | 'source'>> {
  const { permissions, ...judged } = judgeAction(vault.root, action);
  const verdict: Verdict =
    caller.mustAsk && judged.action !== 'deny'
      ? { action: 'ask', source: 'doubt', rule: caller.mustAsk, proposals: [] }
      : judged;
  const isSettled =
    verdict.action !== 'ask' || (verdict.source === 'default' && action.shell === undefined && caller.leavesUnmatched);
  const outcome = isSettled
    ? verdict
    : await (await import('./ask.js')).ask(vault, action, caller, verdict, permissions);
  audit(vault.root, {
    kind: 'verdict',
    actor: caller.name,
    subject: summaryOf(action),
    outcome: outcome.action,
    detail: outcome.rule,
  });
  if (outcome.action === 'deny') {
    const title = `${caller.name} was denied`;
    const text = `${summaryOf(action)}\n${outcome.rule}`;
    if (vault.settings().channels)
      (await import('../notifications/index.js')).notify(vault, {
        event: 'denial',
        about: `denial ${text}`,
        severity: 'medium',
        state: 'denied',
        room: caller.room,
        title,
        text,
      });
    throw new CairnError('denied', `Denied (${outcome.rule}). Do not try to get around it; tell the person.`);
  }
  if ('approval' in outcome && outcome.action === 'ask')
    throw new CairnError(
      'needs-approval',
      `This needs the person's approval (${verdict.rule}). They can give it with \`cairn approvals approve ${outcome.approval}\`. Then try exactly the same again.`,
      { approval: outcome.approval },
    );
  return outcome;
}
