// Old versions as the person wrote them: decrypted, fetched from Git LFS, and with this device's line ends.
import fs from 'node:fs';
import os from 'node:os';
import { type DiskPath, diskPath } from '../vault/paths.js';
import { GitConfig } from './config.js';
import type { Repository } from './repository.js';
import type { Converter } from './scratch-tree.js';

/** Makes numbered folders in one. */
export function foldersIn(parent: DiskPath): () => DiskPath {
  let count = 0;
  return () => {
    const folder = diskPath(parent, String(++count));
    fs.mkdirSync(folder);
    return folder;
  };
}

/** For work outside a sync. The folder is private, since it may hold decrypted text. */
export async function withConverter<T>(repository: Repository, work: (converter: Converter) => Promise<T>): Promise<T> {
  const folder = diskPath(fs.mkdtempSync(diskPath(os.tmpdir(), 'cairn-')));
  try {
    return await work({
      ...repository,
      config: await GitConfig.read(repository.top),
      env: {},
      newFolder: foldersIn(folder),
    });
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
