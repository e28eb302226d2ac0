export { type InstallReport, install, keepInstalled, notInstalledFor } from './install.js';
