export { findPlugins, trustablePlugins, withoutAt } from './catalog.js';
export { installPlugin, isRepositoryAddress, uninstallPlugin } from './install.js';
export type { Plugin } from './load.js';
export { listPlugins, pluginRunSchema, runPlugin, showPlugin } from './operations.js';
