export { cloneRepository } from './clone.js';
export { type Conflict, listConflicts } from './conflicts.js';
export { runMergeDriver } from './driver.js';
export { prepareForSync } from './first-state.js';
export type { Resolution } from './resolve.js';
export { SyncState } from './state.js';
export { type SyncReport, syncVault } from './sync.js';
