export { type SyncReport, syncVault } from './sync.js';
