export { type CheckReport, checkInput, checkVault } from './check.js';
export { checkIndexed } from './indexed.js';
export { notEncrypted } from './not-encrypted.js';
export { defaultOf, parsePolicy, policyOrDefault, readPolicy } from './policy.js';
export { changesIn, checkCommits, checkIncoming, checkOutgoing, listCommits } from './pushed.js';
export { isLocked } from './rules/locked.js';
export { checkChanges } from './staged.js';
export { hasSecret, refuseHarmfulWrite } from './write-guard.js';
