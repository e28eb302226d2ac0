// Which process serves a vault.
import fs from 'node:fs';
import * as z from 'zod';
import { CairnError } from '../errors.js';
import { sleep } from '../processes.js';
import { ensureCacheFolder } from './cache-folder.js';
import { readJsonIfValid } from './files.js';
import { withLock } from './lock.js';
import { type DiskPath, diskPath } from './paths.js';
import { writeAtomically } from './write.js';

const servingSchema = z.object({ pid: z.int().positive(), url: z.string(), port: z.number() });
export type Serving = z.output<typeof servingSchema>;

const fileOf = (root: DiskPath): DiskPath => diskPath(ensureCacheFolder(root), 'serve.json');
const isBusy = (error: unknown): boolean => error instanceof CairnError && error.code === 'busy';

/** The lock says whether one runs, since the system frees it when that process dies. The file says which. */
export async function findServer(root: DiskPath): Promise<Serving | null> {
  for (let tries = 0; tries < 50; tries++, await sleep(100)) {
    const isHeld = await withLock(root, 'serve', () => false, 30).catch(
      (error: unknown) => isBusy(error) || Promise.reject(error),
    );
    const serving = isHeld ? servingSchema.safeParse(readJsonIfValid(fileOf(root))).data : null;
    if (serving !== undefined) return serving;
  }
  return null;
}

/** Null when another process serves the vault. */
export function claimServing(root: DiskPath): Promise<{ announce(serving: Serving): void; release(): void } | null> {
  return new Promise((resolve, reject) => {
    const hold = (): Promise<void> =>
      new Promise((release) => {
        fs.rmSync(fileOf(root), { force: true });
        resolve({ announce: (serving) => writeAtomically(fileOf(root), JSON.stringify(serving)), release });
      });
    withLock(root, 'serve', hold, 200).catch((error: unknown) => (isBusy(error) ? resolve(null) : reject(error)));
  });
}
