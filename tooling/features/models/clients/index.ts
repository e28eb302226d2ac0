export { asReaderName, type Reader, type ReaderName, readersOf } from '../readers.js';
export { startReading, stopReading } from './choose.js';
export { ClientModel } from './client-model.js';
