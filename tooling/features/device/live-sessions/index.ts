export {
  type ArchivedSession,
  archiveIdleSessions,
  archiveSession,
  watchForIdleSessions,
  workOffQueue,
} from './capturing.js';
export { type LifecycleEvent, type Reaction, reactTo } from './events.js';
export { findLiveSession } from './registry.js';
