export { cloneVault } from './clone.js';
export { initVault, type SetupReport } from './init.js';
