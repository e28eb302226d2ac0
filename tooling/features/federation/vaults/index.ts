export { checkAcross } from './check.js';
export { addVault, listVaults, removeVault, syncVaults, trustableVaults } from './registry.js';
export { type Shared, shareNote } from './share.js';
export { showAcross, withLinksAcross } from './show.js';
export { requirePermissionIn } from './tiers.js';
