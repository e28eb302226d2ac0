export { type CreatedNote, createNote } from './create.js';
export { listNotes, type NoteList } from './list.js';
export type { MoveReport } from './move.js';
export { locateNote } from './parts.js';
export { readNotePart } from './read-part.js';
export { retargeter } from './retarget.js';
export { patchNote, type Rewritten, replaceOnce, writableNotePath, writeNote } from './rewrite.js';
export { type ShownLink, type ShownMessage, type ShownNote, showNote } from './show.js';
export { type Existing, Writer, writing } from './writer.js';
