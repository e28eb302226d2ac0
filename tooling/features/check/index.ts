export { type CheckReport, checkStaged, checkVault } from './check.js';
