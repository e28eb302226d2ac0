export { importMemories, type MemoryReport } from './import.js';
export { isMemoryFile } from './read.js';
