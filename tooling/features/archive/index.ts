export { type Captured, captureConversation } from './capture.js';
export { HistoryFollower, setFollowing } from './follow.js';
export { importConversations, runImport } from './import.js';
export type { ImportReport } from './tally.js';
export { type UndoReport, undoImport } from './undo.js';
