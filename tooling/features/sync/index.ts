export { AutoSync, type AutoSyncOptions } from '../device/background/auto-sync.js';
export { announceBlocked } from '../governance/notifications/sync-alerts.js';
export { type Conflict, listConflicts } from './conflicts.js';
export { runMergeDriver } from './driver.js';
export { type Resolution, resolveConflicts } from './resolve.js';
export { type SyncReport, syncVault } from './sync.js';
