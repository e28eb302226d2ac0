import fs from 'node:fs';
import { dirname } from 'node:path';
import { statIfPresent } from './files.js';
import { exactPath, toBytes } from './name-bytes.js';
import {
  ARCHIVE_FOLDER,
  childOf,
  type DiskPath,
  folderOf,
  nameOf,
  toDisk,
  type VaultPath,
  writablePath,
} from './paths.js';
import { makeFolder, rename } from './write.js';

const MAX_NAME_BYTES = 255;

/** The stem gives way where the name would be too long for a disk. */
function numbered(path: string, number: number): string {
  const [, stem = '', extension = ''] = /^(.+?)(\.[^.]{1,32})?$/s.exec(nameOf(path)) ?? [];
  const ending = ` ${number}${extension}`;
  const letters = [...stem];
  while (toBytes(letters.join('') + ending).length > MAX_NAME_BYTES) letters.pop();
  return childOf(folderOf(path), letters.join('') + ending);
}

/** `wanted`, or else the first of `name 2`, `name 3` and so on that is not taken. */
export function firstFreeName(wanted: string, isTaken: (path: string) => boolean): string {
  let path = wanted;
  for (let number = 2; isTaken(path); number++) path = numbered(wanted, number);
  return path;
}

/** For a place that is known to be in the vault. It may be hidden. */
export function freePathBeside(root: DiskPath, wanted: VaultPath): VaultPath {
  return firstFreeName(wanted, (path) => statIfPresent(toDisk(root, path as VaultPath)) !== undefined) as VaultPath;
}

export function freePath(root: DiskPath, wanted: string): VaultPath {
  return writablePath(root, freePathBeside(root, wanted as VaultPath));
}

/** `keepProtection` comes first. */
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
