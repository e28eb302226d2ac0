export { excerptsAcross, type ResultsAcross, searchAllSchema, searchVaults } from './across.js';
export { resolveAcross, resolveHere } from './links.js';
export { answerPeers, askPeer, type Question } from './peers.js';
export { FRESH_MS, inVaultAt, namedVault, obstacleOf, refreshSoon, requireMember } from './reach.js';
