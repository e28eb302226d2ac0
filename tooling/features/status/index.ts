export { type GitStatus, type VaultStatus, vaultStatus } from './status.js';
