export type { ExportReport } from './export.js';
export type { Passport } from './passport.js';
