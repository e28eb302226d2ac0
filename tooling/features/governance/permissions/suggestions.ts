// What the person keeps deciding alike could be a rule.

import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { sha256 } from '../../../core/hash.js';
import { defineOperation } from '../../../core/operation.js';
import { type Rule, ruleSchema } from '../../../core/settings/sections/permissions.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { requirePerson } from '../../../core/vault/person.js';
import { classifierDenials } from './breaker.js';
import { keepRules } from './operations.js';

export interface Suggestion {
  id: string;
  action: 'allow' | 'deny';
  rule: Rule;
  times: number;
}

const TIMES = 3;
const history = (root: DiskPath): DeviceState<{ rule: Rule; approved: number; denied: number }> =>
  new DeviceState(root, 'decided', z.object({ rule: ruleSchema, approved: z.number(), denied: z.number() }));

export function rememberDecision(root: DiskPath, rules: readonly Rule[], decision: 'approved' | 'denied'): void {
  for (const rule of rules)
    history(root).update([sha256(JSON.stringify(rule)).slice(0, 6)], (before = { rule, approved: 0, denied: 0 }) => ({
      ...before,
      [decision]: before[decision] + 1,
    }));
}

export const suggestRules = defineOperation(
  z.strictObject({}),
  async ({ root }): Promise<{ suggestions: Suggestion[] }> => ({
    suggestions: [...history(root).all()].flatMap(([id, { rule, approved, denied }]): Suggestion[] =>
      approved + denied >= TIMES && approved * denied === 0
        ? [{ id, action: approved ? 'allow' : 'deny', rule, times: approved + denied }]
        : [],
    ),
  }),
);

export const acceptSuggestions = defineOperation(
  z.strictObject({ ids: z.array(z.string()).min(1) }),
  async (vault, { ids }): Promise<{ accepted: Suggestion[] }> => {
    const { suggestions } = await suggestRules(vault, {});
    const unknown = ids.find((id) => !suggestions.some((suggestion) => suggestion.id === id));
    if (unknown)
      throw new CairnError('not-found', `There is no suggestion ${unknown}. \`cairn policy suggest\` lists them.`);
    const accepted = suggestions.filter(({ id }) => ids.includes(id));
    for (const { action, rule } of accepted) keepRules(vault.root, action, [rule]);
    history(vault.root).update(ids, () => undefined);
    return { accepted };
  },
);

/** Forgets past decisions, and lets the classifier answer again. */
export const resetLearning = defineOperation(z.strictObject({}), async ({ root }): Promise<{ forgotten: number }> => {
  requirePerson('reset the classifier');
  const ids = [...history(root).all().keys()];
  history(root).update(ids, () => undefined);
  classifierDenials(root).set('count', undefined);
  return { forgotten: ids.length };
});
