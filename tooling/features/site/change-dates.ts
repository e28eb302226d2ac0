// When each note last changed. A clone gives every file the time of the clone, so git knows better than the disk.
import * as z from 'zod';
import { findRepository } from '../../core/git/repository.js';
import { gitOrNull, nulFields } from '../../core/git/run.js';
import { ensureCacheFolder } from '../../core/vault/cache-folder.js';
import { readJsonIfValid } from '../../core/vault/files.js';
import { type DiskPath, diskPath } from '../../core/vault/paths.js';
import { writeAtomically } from '../../core/vault/write.js';

export interface CommitTimes {
  head: string | null;
  /** When they were read. A file that was saved later has changed since. */
  readAt: string;
  /** For each file that is as it was committed, in ISO 8601. */
  times: Map<string, string>;
}

const cacheSchema = z.object({
  head: z.string().regex(/^[\da-f]+$/),
  times: z.array(z.tuple([z.string(), z.string()])),
});

async function timesAt(root: DiskPath, head: string): Promise<Map<string, string>> {
  const file = diskPath(ensureCacheFolder(root), 'commit-times.json');
  const cached = cacheSchema.safeParse(readJsonIfValid(file)).data;
  if (cached?.head === head) return new Map(cached.times);
  const goesOn = cached && (await gitOrNull(root, ['merge-base', '--is-ancestor', cached.head, head])) !== null;
  const times = new Map(goesOn ? cached.times : []);
  const log = await gitOrNull(root, [
    'log',
    '-z',
    '--relative',
    '--no-renames',
    '--no-show-signature',
    '--name-only',
    '--format=/%at',
    goesOn ? `${cached.head}..${head}` : head,
  ]);
  let time = '';
  for (const field of nulFields(log ?? '').map((text) => text.replace(/^\n/, ''))) {
    if (field.startsWith('/')) time = new Date(Number(field.slice(1)) * 1000).toJSON() ?? '';
    else if (time > (times.get(field) ?? '')) times.set(field, time);
  }
  writeAtomically(file, JSON.stringify({ head, times: [...times] }), { durable: false });
  return times;
}

export async function readCommitTimes(root: DiskPath, before?: CommitTimes): Promise<CommitTimes> {
  const readAt = new Date().toISOString();
  const head =
    findRepository(root) && (await gitOrNull(root, ['rev-parse', '--verify', '--quiet', 'HEAD']).catch(() => null));
  if (before?.head === head) return before;
  if (!head) return { head: null, readAt, times: new Map() };
  const [times, edited] = await Promise.all([
    timesAt(root, head),
    gitOrNull(root, ['diff-index', '-z', '--relative', '--name-only', head]),
  ]);
  for (const path of nulFields(edited ?? '')) times.delete(path);
  return { head, readAt, times };
}
