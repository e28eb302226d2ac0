export { type DiffReport, diffNotes } from './diff.js';
export { type NoteHistory, noteHistory, readNoteAt } from './history.js';
export { type Restored, restoreNote } from './restore.js';
