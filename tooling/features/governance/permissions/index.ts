export { type Rule, ruleSchema } from '../../../core/settings/sections/permissions.js';
export { classifierDenials, TRIPS_AT } from './breaker.js';
export { judgeAction } from './judge.js';
export { keepRules } from './operations.js';
export { type Answer, describeRule, trustablePolicies } from './rules.js';
export { plainWords } from './shell/script.js';
export { rememberDecision } from './suggestions.js';
export type { Action, Verdict } from './verdict.js';
