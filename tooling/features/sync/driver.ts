import fs from 'node:fs';
import { dirname } from 'node:path';
import { diskPath, foldersUpFrom, fromDisk, SETTINGS_FILE, toDisk, type VaultPath } from '../../core/vault/paths.js';
import { createAtomically } from '../../core/vault/write.js';
import { mergeFile } from './merge/file.js';

export interface DriverFiles {
  base: string;
  /** git takes the result from this file. */
  ours: string;
  theirs: string;
  /** The merged file's own path, from the top of the repository, which is the working folder. */
  path: string;
}

/** What git runs for each file that both sides changed. Returns whether two versions had to be kept. */
export function runMergeDriver({ base, ours, theirs, path }: DriverFiles): boolean {
  const top = diskPath('.');
  const file = diskPath(path);
  const folders = foldersUpFrom(diskPath(dirname(file))).filter((folder) => fromDisk(top, folder) !== null);
  const root = folders.find((folder) => fs.existsSync(toDisk(folder, SETTINGS_FILE))) ?? top;
  const merged = mergeFile(
    fromDisk(root, file) ?? (path as VaultPath),
    fs.readFileSync(base),
    fs.readFileSync(ours),
    fs.readFileSync(theirs),
  );
  // A driver cannot add a file to the merge. The next commit picks these up.
  for (const [copy, bytes] of merged.copies) createAtomically(diskPath(root, copy), bytes);
  fs.writeFileSync(ours, merged.content);
  return merged.isConflict;
}
