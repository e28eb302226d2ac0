export { syncVaults, trustableVaults } from './registry.js';
export { withLinksAcross } from './show.js';
export { requirePermissionIn } from './tiers.js';
