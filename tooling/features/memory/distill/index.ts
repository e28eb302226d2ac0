export { readInBackground, startReadingInBackground } from './by-client/background.js';
export { distill } from './distill.js';
export type { DistillReport } from './distill-chat.js';
