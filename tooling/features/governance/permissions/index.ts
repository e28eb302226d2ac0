export { classifierDenials, TRIPS_AT } from './breaker.js';
export { judgeAction } from './judge.js';
export { addRule, keepRules, listRules, readAudit, testPolicy } from './operations.js';
export { type Answer, describeRule, parsePermissions, type Rule, ruleSchema, trustablePolicies } from './rules.js';
export { plainWords } from './shell/script.js';
export { acceptSuggestions, rememberDecision, resetLearning, suggestRules } from './suggestions.js';
export type { Action, Verdict } from './verdict.js';
