export { captureIdleSessions, watchForIdleSessions, workOffQueue } from './capturing.js';
export { catchUp } from './catch-up.js';
export { type LifecycleEvent, reactTo } from './events.js';
export type { HandoverReport } from './handover.js';
export { findLiveSession } from './registry.js';
export { opencodeDatabases } from './unreported.js';
