export { type CurateReport, curate } from './curate.js';
