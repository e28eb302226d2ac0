export { readInBackground, startReadingInBackground } from './by-client/background.js';
export { type DistillReport, distill } from './distill.js';
