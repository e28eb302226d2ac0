export {
  type ArchivedSession,
  archiveIdleSessions,
  archiveSession,
  watchForIdleSessions,
  workOffQueue,
} from './archiving.js';
export { type LifecycleEvent, type Reaction, reactTo } from './events.js';
export { findLiveSession } from './registry.js';
