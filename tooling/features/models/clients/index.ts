export { asReaderName, type Reader, readersOf } from '../readers.js';
export { startReading, stopReading } from './choose.js';
export { ClientModel } from './client-model.js';
