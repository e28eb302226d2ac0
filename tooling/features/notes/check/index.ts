export { type CheckReport, checkInput, checkVault } from './check.js';
export { checkIndexed } from './indexed.js';
export { defaultOf, parsePolicy, policyOrDefault, readPolicy } from './policy.js';
export { checkCommits, checkIncoming, checkOutgoing, listCommits } from './pushed.js';
export { isLocked } from './rules/locked.js';
export { checkChanges } from './staged.js';
export { hasSecret, refuseHarmfulWrite } from './write-guard.js';
