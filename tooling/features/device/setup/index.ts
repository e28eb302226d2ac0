export { cloneVault } from '../../sync/clone.js';
export { initVault, type SetupReport } from './init.js';
