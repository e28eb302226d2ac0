export { type ExportReport, exportVault } from './export.js';
export { makePassport, type Passport } from './passport.js';
