import fs from 'node:fs';
import { isMissingFile } from '../errors.js';
import { sha256 } from '../hash.js';
import { deviceCacheFolder } from './device-folders.js';
import { statIfPresent } from './files.js';
import { CACHE_FOLDER, type DiskPath, diskPath } from './paths.js';

function isReadOnly(folder: string): boolean | undefined {
  try {
    fs.accessSync(folder, fs.constants.W_OK);
    return false;
  } catch (error) {
    return isMissingFile(error) ? undefined : true;
  }
}

/** `.cairn/`, or for a vault that cannot be written, a folder of this device's. */
export function cacheFolder(root: DiskPath): DiskPath {
  const own = diskPath(root, CACHE_FOLDER);
  return (isReadOnly(own) ?? isReadOnly(root))
    ? diskPath(deviceCacheFolder(), 'vaults', sha256(root).slice(0, 16))
    : own;
}

/** Creates the vault's cache folder if needed. It ignores itself, so it stays out of git without `cairn init`. */
export function ensureCacheFolder(root: DiskPath): DiskPath {
  const folder = cacheFolder(root);
  // A link that arrived by git must not redirect Cairn's writes.
  if (statIfPresent(folder)?.isSymbolicLink()) fs.unlinkSync(folder);
  fs.mkdirSync(folder, { recursive: true });
  const ignoreFile = diskPath(folder, '.gitignore');
  const found = statIfPresent(ignoreFile);
  if (found?.isSymbolicLink()) fs.unlinkSync(ignoreFile);
  if (!found?.isFile() || found.size !== 2) fs.writeFileSync(ignoreFile, '*\n');
  return folder;
}
