export {
  type CapturedSession,
  captureIdleSessions,
  captureSession,
  watchForIdleSessions,
  workOffQueue,
} from './capturing.js';
export { type LifecycleEvent, type Reaction, reactTo } from './events.js';
export { findLiveSession } from './registry.js';
