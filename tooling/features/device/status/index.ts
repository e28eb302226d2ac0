export { type GitStatus, type VaultStatus, vaultStatus } from './status.js';
export type { IndexReport } from './update-index.js';
