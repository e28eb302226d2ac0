export { excerptsAcross, searchVaults } from './across.js';
export { serveAsPeer } from './answer.js';
export { resolveAcross } from './links.js';
export { askPeer } from './peers.js';
export { FRESH_MS, inVaultAt, namedVault, refreshSoon, requireMember, unavailableReason } from './reach.js';
