export type { DiffReport } from './diff.js';
export { type NoteHistory, readNoteAt } from './history.js';
export type { Restored } from './restore.js';
