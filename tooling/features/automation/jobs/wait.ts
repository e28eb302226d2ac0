import { setTimeout as pause } from 'node:timers/promises';
import * as z from 'zod';
import { CairnError, messageOf } from '../../../core/errors.js';
import { defineOperation } from '../../../core/operation.js';
import { deadline } from '../../../core/processes.js';
import { diskPath } from '../../../core/vault/paths.js';
import type { Caller } from '../../governance/approvals/index.js';
import { withConsentAdvice } from './add.js';
import { jobFields, PERSON } from './definition.js';
import { actorField } from './owners.js';
import { requireJobPermission } from './permission.js';
import { holds } from './probe.js';
import { parseCondition } from './syntax/condition.js';

const waitSchema = z.strictObject({
  until: z.string(),
  timeout: jobFields.wait_timeout,
  poll: jobFields.poll.prefault('1s'),
  folder: z.string().default('.'),
  iKnow: z.boolean().default(false),
  actor: actorField,
});

/** Returns once the condition holds, and throws `timeout` if it does not in time. */
export const waitUntil = defineOperation(
  waitSchema,
  async (
    vault,
    { until, timeout, poll, folder, iKnow, actor },
    asking: Partial<Caller> | undefined,
  ): Promise<{ satisfied: true; checks: number }> => {
    const plan = { owner: actor, folder: diskPath(folder), until, condition: parseCondition(until) };
    const caller = { name: actor === PERSON ? 'cairn wait' : actor, ...asking };
    await requireJobPermission(vault, plan, caller, {
      shown: `until: ${until}`,
      hasConsent: iKnow && actor === PERSON,
    }).catch(withConsentAdvice(actor));
    const end = performance.now() + timeout;
    // Even with no time at all, one check is made.
    const signal = deadline(timeout + 2000, asking?.signal);
    for (let checks = 1; ; checks++) {
      const answer = await holds(plan.condition, { vault, cwd: plan.folder, actor: caller.name, signal }).catch(
        messageOf,
      );
      if (answer === true && !signal.aborted) return { satisfied: true, checks };
      const left = end - performance.now();
      if (left <= 0 || signal.aborted)
        throw new CairnError(
          'timeout',
          `It does not hold yet: ${until}${typeof answer === 'string' ? ` (${answer})` : ''}`,
          { satisfied: false, checks },
        );
      await pause(Math.min(poll, left), undefined, { signal }).catch(() => {});
    }
  },
);
