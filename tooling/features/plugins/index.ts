export { findPlugins, type Plugin, trustablePlugins } from './catalog.js';
export { installPlugin, isRepositoryAddress, uninstallPlugin } from './install.js';
export { listPlugins, pluginRunSchema, runPlugin, showPlugin } from './operations.js';
