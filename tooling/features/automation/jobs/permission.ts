// What the policy says of all that a job would do.

import { shellWord } from '../../../core/text/shell-word.js';
import { diskPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { type Caller, passGate } from '../../governance/approvals/index.js';
import { type Action, judgeAction } from '../../governance/permissions/index.js';
import { withoutAt } from '../plugins/index.js';
import { type Job, PERSON } from './definition.js';
import { type Probe, probesOf } from './syntax/condition.js';
import type { Task } from './syntax/task.js';

export type Plan = Pick<Job, 'owner' | 'folder' | 'until' | 'condition' | 'fallback' | 'fallbackTask'> &
  Partial<Pick<Job, 'do' | 'task'>>;

export const workingFolderOf = ({ root }: Vault, { folder = '.' }: Pick<Plan, 'folder'>): string =>
  diskPath(root, folder);

/** What the person asks for needs no permission, unless it is shell. An agent's needs it to reach out, or to run a command. */
function actionsOf(step: Task | Probe, isPersons: boolean): (Omit<Action, 'folder'> & { onlyDeny?: boolean })[] {
  const reachesOut = isPersons ? 'allow' : 'ask';
  switch (step.kind) {
    case 'noop':
      return [];
    case 'shell':
      return [{ tool: 'shell', shell: 'text' in step ? step.text : step.command }];
    case 'cairn':
      return [{ tool: 'shell', shell: ['cairn', ...step.words].map(shellWord).join(' '), onlyDeny: isPersons }];
    case 'plugin':
      return [{ tool: `plugin:${withoutAt(step.words[0] ?? '')}`, otherwise: reachesOut }];
    case 'file':
      return [{ tool: 'file', paths: [step.path], access: 'read', otherwise: 'allow' }];
    default:
      return [{ tool: step.kind, otherwise: /^(?:notify|search|prompt|llm)$/.test(step.kind) ? 'allow' : reachesOut }];
  }
}

/** Throws `denied` whatever the consent, and `needs-approval` while a request waits. Returns whether the policy asked. */
export async function requireJobPermission(
  vault: Vault,
  plan: Plan,
  caller: Caller,
  { shown, hasConsent }: { shown: string; hasConsent: boolean },
): Promise<boolean> {
  const folder = workingFolderOf(vault, plan);
  const steps = [plan.task, plan.fallbackTask, ...(plan.condition ? probesOf(plan.condition) : [])];
  const reasons: string[] = [];
  for (const { onlyDeny, ...rest } of steps.flatMap((step) => (step ? actionsOf(step, plan.owner === PERSON) : []))) {
    const { action, rule, source, subject } = judgeAction(vault.root, { ...rest, folder });
    if (action === 'deny') await passGate(vault, { ...rest, folder }, caller);
    if (action === 'ask' && !(onlyDeny && source !== 'policy')) reasons.push(subject ? `${subject}: ${rule}` : rule);
  }
  // One request covers the whole job, since an approval is good only once.
  if (reasons.length > 0 && !hasConsent)
    await passGate(
      vault,
      {
        tool: 'job',
        folder,
        summary: (['until', 'do', 'fallback'] as const)
          .flatMap((key) => (plan[key] ? [`${key}: ${plan[key]}`] : []))
          .join('; '),
        input: { job: `\n${shown.trimEnd()}` },
      },
      { ...caller, mustAsk: reasons.join('; ') },
    );
  return reasons.length > 0;
}
