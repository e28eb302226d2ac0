// A run's own checkout, on a branch that is merged back when the run succeeds.

import fs from 'node:fs';
import { dirname } from 'node:path';
import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { findRepository, requireRepository, syncLockOf } from '../../../core/git/repository.js';
import { git, gitOrNull, nulFields, tryGit } from '../../../core/git/run.js';
import { firstExposedIn } from '../../../core/protection/exposure.js';
import { deviceCacheFolder, deviceFile, vaultStateFile } from '../../../core/vault/device-folders.js';
import { withFileLock } from '../../../core/vault/lock.js';
import { type DiskPath, diskPath, fromDisk, realPath } from '../../../core/vault/paths.js';

export const worktreeSchema = z.object({ top: z.string(), path: z.string(), branch: z.string(), base: z.string() });
export type Worktree = z.output<typeof worktreeSchema>;

export interface Merge {
  status: 'merged' | 'unchanged' | 'kept';
  /** Where the work is, when it was not merged. */
  branch?: string;
  reason?: string;
  /** Where the files are that it made and that git ignores. */
  ignored?: string;
}

/** The twin of a folder in the worktree. Undefined for one of another repository. */
export function twinOf({ top, path }: Worktree, folder: string): DiskPath | undefined {
  return findRepository(diskPath(folder))?.top === top
    ? diskPath(path, fromDisk(diskPath(top), folder) ?? '')
    : undefined;
}

export async function openWorktree(folder: string, id: string): Promise<Worktree> {
  const top = findRepository(diskPath(folder))?.top;
  const base = top && (await gitOrNull(top, ['rev-parse', '--verify', '--quiet', 'HEAD']));
  if (!top || !base)
    throw new CairnError(
      'not-a-repository',
      `--isolated needs a git repository with a commit, and ${folder} is in none.`,
    );
  const worktree = { top, base, path: realPath(diskPath(deviceCacheFolder(), 'worktrees', id)), branch: `cairn/${id}` };
  await git(top, [
    '-c',
    'core.hooksPath=/dev/null',
    'worktree',
    'add',
    '--quiet',
    '--no-checkout',
    '-b',
    worktree.branch,
    worktree.path,
    base,
  ]);
  const keys = diskPath(requireRepository(top).gitDir, 'git-crypt');
  // git-crypt looks for its keys in each worktree's own git folder.
  if (fs.existsSync(keys))
    fs.symlinkSync(keys, diskPath(requireRepository(worktree.path).gitDir, 'git-crypt'), 'junction');
  await git(worktree.path, ['reset', '--hard', '--quiet', '--no-recurse-submodules']);
  fs.mkdirSync(twinOf(worktree, folder) ?? worktree.path, { recursive: true });
  return worktree;
}

async function keepIgnored({ path, branch }: Worktree): Promise<string | undefined> {
  const listed = nulFields(
    await git(path, ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory']),
  );
  const names = listed.filter((name) => !/(?:^|\/)(?:\.cairn|node_modules)\//.test(name));
  const place = deviceFile('archive', branch);
  for (const name of names) fs.cpSync(diskPath(path, name), diskPath(place, name), { recursive: true });
  return names.length > 0 ? place : undefined;
}

/** Work that cannot be merged stays on its branch, or in the worktree if it cannot even be committed. */
export async function closeWorktree(
  root: DiskPath,
  worktree: Worktree,
  message: string,
  mayMerge: boolean,
): Promise<Merge> {
  const { top, path, branch, base } = worktree;
  const written = nulFields(await git(path, ['ls-files', '-z', '--others', '--modified', '--exclude-standard']));
  const exposed = await firstExposedIn(
    top,
    path,
    written.filter((name) => fs.existsSync(diskPath(path, name))),
  );
  if (exposed)
    return {
      status: 'kept',
      branch,
      reason: `${exposed} is ignored or encrypted by a rule that the worktree lacks, so the work is uncommitted in ${path}`,
    };
  await git(path, ['add', '--all']);
  const commit =
    (await git(path, ['status', '--porcelain'])) === ''
      ? null
      : await tryGit(path, ['commit', '--quiet', '-m', message]);
  if (commit?.code)
    return { status: 'kept', branch, reason: `it could not be committed, and is in ${path}: ${commit.stderr}` };
  const head = await git(path, ['rev-parse', 'HEAD']);
  const ignored = await keepIgnored(worktree);
  await git(top, ['worktree', 'remove', '--force', path]);
  const twin = twinOf(worktree, root);
  if (twin) fs.rmSync(dirname(vaultStateFile(twin, 'any')), { recursive: true, force: true });
  // The agent may have moved to another branch.
  await git(top, ['branch', '--force', branch, head]);
  if (head !== base && !mayMerge) return { status: 'kept', branch, ignored, reason: 'the run did not complete' };
  return withFileLock(syncLockOf(requireRepository(diskPath(top))), async (): Promise<Merge> => {
    const wasMerging = await gitOrNull(top, ['rev-parse', '--verify', '--quiet', 'MERGE_HEAD']);
    const merge = head === base ? null : await tryGit(top, ['merge', '--no-edit', '--no-autostash', '--ff', branch]);
    if (merge?.code) {
      if (!wasMerging) await tryGit(top, ['merge', '--abort']);
      return {
        status: 'kept',
        branch,
        ignored,
        reason: `it could not be merged: ${merge.stderr || merge.stdout.toString().trim()}`,
      };
    }
    await git(top, ['branch', '-D', branch]);
    return { status: merge ? 'merged' : 'unchanged', ignored };
  });
}
