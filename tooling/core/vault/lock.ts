import lockfile from 'proper-lockfile';
import { CairnError, codeOf } from '../errors.js';
import { ensureCacheFolder } from './cache-folder.js';
import { type DiskPath, diskPath } from './paths.js';

const STALE_MS = 10_000;
const POLL_MS = 50;
const WAIT_MS = 120_000;

/** Runs `work` while no other process holds the vault's lock of this name. A killed holder's lock expires. */
export async function withLock<T>(root: DiskPath, name: string, work: () => Promise<T> | T): Promise<T> {
  const release = await lockfile
    .lock(diskPath(ensureCacheFolder(root), name), {
      realpath: false,
      stale: STALE_MS,
      retries: { retries: WAIT_MS / POLL_MS, factor: 1, minTimeout: POLL_MS },
      // Deleting the cache takes the lock with it. That must not crash the work in hand.
      onCompromised: () => {},
    })
    .catch((error: unknown) => {
      if (codeOf(error) !== 'ELOCKED') throw error;
      throw new CairnError('busy', `Another Cairn process has held the ${name} lock for two minutes. Try again later.`);
    });
  try {
    return await work();
  } finally {
    await release().catch(() => {});
  }
}
