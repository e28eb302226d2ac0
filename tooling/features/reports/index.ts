export { computeStats, type Stats } from './analytics.js';
export { readWithProducts, refreshProducts } from './files.js';
export { digestMarkdown, sessionMarkdown, statsMarkdown } from './markdown.js';
export { computeDigest, type Digest } from './period.js';
export { describeRoom, type Room, type RoomSummary, requireRoom, roomMarkdown, selectRooms } from './rooms.js';
export type { SessionList } from './sessions.js';
export { type Session, selectSessions } from './store.js';
export { findThreads, type ThreadMember } from './threads.js';
