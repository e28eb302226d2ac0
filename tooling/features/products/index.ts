export type { Stats } from './analytics.js';
export { makeDigest } from './digest.js';
export { readWithProducts, refreshProducts } from './files.js';
export { digestMarkdown, sessionMarkdown, statsMarkdown } from './markdown.js';
export type { Digest } from './period.js';
export { describeRoom, type Room, type RoomSummary, requireRoom, roomMarkdown, selectRooms } from './rooms.js';
export { listSessions, type SessionList } from './sessions.js';
export { sessionStats } from './stats.js';
export { type Session, selectSessions, sessionAt } from './store.js';
