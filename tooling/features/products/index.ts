export type { Stats } from './analytics.js';
export { makeDigest } from './digest.js';
export { refreshProducts } from './files.js';
export { digestMarkdown, sessionMarkdown, statsMarkdown } from './markdown.js';
export type { Digest } from './period.js';
export { listSessions, type SessionList } from './sessions.js';
export { sessionStats } from './stats.js';
export { type Session, sessionAt } from './store.js';
