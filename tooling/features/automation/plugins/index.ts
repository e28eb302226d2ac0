export { findPlugins, trustablePlugins, withoutAt } from './catalog.js';
export { isRepositoryAddress } from './install.js';
export type { Plugin } from './load.js';
export { listPlugins, runPlugin } from './operations.js';
