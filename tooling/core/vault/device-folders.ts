import envPaths from 'env-paths';
import { type DiskPath, diskPath } from './paths.js';

const platformFolders = (): { data: string; cache: string } => envPaths('cairn', { suffix: '' });

/** A file of this device's state, which never enters a vault. */
export function deviceFile(...segments: string[]): DiskPath {
  return diskPath(process.env.CAIRN_HOME || platformFolders().data, ...segments);
}

/** For what this device can make again. */
export function deviceCacheFolder(): DiskPath {
  return process.env.CAIRN_HOME ? deviceFile('cache') : diskPath(platformFolders().cache);
}

/** A file of what this device keeps about one vault. */
export function vaultStateFile(root: DiskPath, name: string): DiskPath {
  return deviceFile('vaults', encodeURIComponent(root).replaceAll('*', '%2A').slice(-200), name);
}
