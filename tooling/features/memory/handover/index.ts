export { type Handover, handoverOf, projectHandover } from './handover.js';
export { folderTest, scopeOf } from './sessions.js';
export { handoverAbout, handoverLines } from './text.js';
