import fs from 'node:fs';
import { dirname } from 'node:path';
import { statIfPresent } from './files.js';
import { exactPath } from './name-bytes.js';
import { ARCHIVE_FOLDER, childOf, type DiskPath, toDisk, type VaultPath, writablePath } from './paths.js';
import { makeFolder, rename } from './write.js';

/** `wanted`, or else the first of `name 2`, `name 3` and so on that is not taken. */
export function firstFreeName(wanted: string, isTaken: (path: string) => boolean): string {
  let path = wanted;
  for (let number = 2; isTaken(path); number++) path = wanted.replace(/(?:\.[^./]+)?$/, ` ${number}$&`);
  return path;
}

export function freePath(root: DiskPath, wanted: string): VaultPath {
  return writablePath(
    root,
    firstFreeName(wanted, (path) => statIfPresent(toDisk(root, path as VaultPath)) !== undefined),
  );
}

export function moveFile(root: DiskPath, from: VaultPath, to: VaultPath): void {
  makeFolder(dirname(toDisk(root, to)));
  rename(toDisk(root, from), toDisk(root, to));
}

/** Where a file goes when it is retired. Cairn deletes nothing. */
export function archivePath(root: DiskPath, path: VaultPath): VaultPath {
  return freePath(root, childOf(ARCHIVE_FOLDER, path.replace(/(?<=^|\/)\./g, '_')));
}

export function removeEmptyFolders(root: DiskPath, folder: string): void {
  try {
    for (let path = folder; path !== '' && path !== '.'; path = dirname(path))
      fs.rmdirSync(exactPath(toDisk(root, path as VaultPath)));
  } catch {
    // It still holds something.
  }
}
