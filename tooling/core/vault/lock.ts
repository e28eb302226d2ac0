import fs from 'node:fs';
import { dirname } from 'node:path';
import { CairnError } from '../errors.js';
import { Database, isDamaged } from '../index/database.js';
import { ensureCacheFolder } from './cache-folder.js';
import { type DiskPath, diskPath } from './paths.js';

const WAIT_MS = 15 * 60_000;

/** Runs `work` while no other process holds the vault's lock of this name. */
export function withLock<T>(root: DiskPath, name: string, work: () => Promise<T> | T, waitMs = WAIT_MS): Promise<T> {
  return withFileLock(diskPath(ensureCacheFolder(root), `${name}.lock`), work, waitMs);
}

/** The lock is a transaction on an empty database. The system releases it when its holder dies, so none goes stale. */
export async function withFileLock<T>(file: DiskPath, work: () => Promise<T> | T, waitMs = WAIT_MS): Promise<T> {
  fs.mkdirSync(dirname(file), { recursive: true });
  if (fs.lstatSync(file, { throwIfNoEntry: false })?.isFile() === false) fs.rmSync(file, { recursive: true });
  const db = new Database(file);
  try {
    const begin = (): Promise<boolean> =>
      db.retryWhileBusy(() => db.exec('PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE'), waitMs);
    const isHeld = await begin().catch((error: unknown) => {
      if (!isDamaged(error)) throw error;
      fs.truncateSync(file);
      return begin();
    });
    if (!isHeld) throw new CairnError('busy', `Another Cairn process still holds ${file}. Stop it and try again.`);
    return await work();
  } finally {
    db.rollback();
    db.close();
  }
}
