export { captureIdleSessions, watchForIdleSessions, workOffQueue } from './capturing.js';
export { type LifecycleEvent, reactTo } from './events.js';
export { findLiveSession } from './registry.js';
