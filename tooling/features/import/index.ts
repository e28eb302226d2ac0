export { setFollowing } from './chats/follow.js';
export type { ImportReport } from './chats/index.js';
export { importInput, importSources, requireImported } from './import.js';
