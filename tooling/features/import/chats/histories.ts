import fs from 'node:fs';
import os from 'node:os';
import { CairnError, codeOf } from '../../../core/errors.js';
import { diskPath, realPath } from '../../../core/vault/paths.js';
import { filesOnDisk } from '../files/disk.js';
import type { SourceFile } from '../files/source-file.js';
import type { History } from './importer.js';
import { IMPORTERS } from './importers/index.js';
import { isCompanion, type Skipped } from './reader.js';

const MAX_FOLDER_DEPTH = 32;
const SQLITE_SIDE_FILE = /-(?:wal|shm|journal)$/;

/** The coding agents' history folders that exist on this device. */
export function deviceHistories(): History[] {
  const all = IMPORTERS.flatMap(({ histories }) => histories?.(os.homedir()) ?? []);
  return all
    .filter(({ folder }) => fs.existsSync(folder))
    .map((history) => ({ ...history, folder: realPath(diskPath(history.folder)) }));
}

/** The files at the given paths, or with none given, those of this device's histories. */
export function findSources(paths: readonly string[], onSkipped: (skipped: Skipped) => void): SourceFile[] {
  const origin = {};
  const list = (path: string, depth: number): SourceFile[] =>
    filesOnDisk(path, depth, origin, (file, error) =>
      onSkipped({ file, reason: `it cannot be read (${codeOf(error)})` }),
    );
  if (paths.length === 0) {
    return deviceHistories().flatMap(({ folder, files, depth }) =>
      list(folder, depth).filter(({ path }) => files.test(path.slice(folder.length + 1))),
    );
  }
  const missing = paths.filter((path) => !fs.existsSync(path));
  if (missing.length === paths.length)
    throw new CairnError('not-found', `There is no file or folder ${missing.join(', ')}.`);
  for (const file of missing) onSkipped({ file, reason: 'there is no such file or folder' });
  return paths.flatMap((path) => {
    const given = realPath(diskPath(path));
    return list(given, MAX_FOLDER_DEPTH).filter(
      (file) =>
        file.onDisk === given ||
        !(isCompanion(file.path) || SQLITE_SIDE_FILE.test(file.path) || /\/\.[^/]*$/.test(file.path)),
    );
  });
}
