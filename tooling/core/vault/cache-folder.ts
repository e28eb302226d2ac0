import fs from 'node:fs';
import { statIfPresent } from './files.js';
import { CACHE_FOLDER, type DiskPath, diskPath } from './paths.js';

/** Creates the vault's cache folder if needed. It ignores itself, so it stays out of git without `cairn init`. */
export function ensureCacheFolder(root: DiskPath): DiskPath {
  const folder = diskPath(root, CACHE_FOLDER);
  // A link that arrived by git must not redirect Cairn's writes.
  if (statIfPresent(folder)?.isSymbolicLink()) fs.unlinkSync(folder);
  fs.mkdirSync(folder, { recursive: true });
  const ignoreFile = diskPath(folder, '.gitignore');
  const found = statIfPresent(ignoreFile);
  if (found?.isSymbolicLink()) fs.unlinkSync(ignoreFile);
  if (!found?.isFile() || found.size !== 2) fs.writeFileSync(ignoreFile, '*\n');
  return folder;
}
