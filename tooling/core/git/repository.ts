import fs from 'node:fs';
import { CairnError } from '../errors.js';
import { readIfPresent } from '../vault/files.js';
import { type DiskPath, diskPath, foldersUpFrom, fromDisk, type VaultPath } from '../vault/paths.js';

/** The git repository that holds a vault. Commands run at `top`, where paths start with `prefix`. */
export interface Repository {
  top: DiskPath;
  gitDir: DiskPath;
  /** The vault's folder with a final `/`; empty when the vault is the whole repository. */
  prefix: string;
}

export function findRepository(root: DiskPath): Repository | null {
  for (const top of foldersUpFrom(root)) {
    // In a linked work tree or a submodule, `.git` is a file that names the real folder.
    const pointer = readIfPresent(diskPath(top, '.git'))?.toString();
    const gitDir = diskPath(top, pointer?.replace(/^gitdir: /, '').trim() ?? '.git');
    if (fs.existsSync(diskPath(gitDir, 'HEAD')))
      return { top, gitDir, prefix: top === root ? '' : `${fromDisk(top, root)}/` };
  }
  return null;
}

export function requireRepository(root: DiskPath): Repository {
  const repository = findRepository(root);
  if (repository) return repository;
  throw new CairnError('not-a-repository', `${root} is not in a git repository. Run \`cairn init\` there.`);
}

/** A pathspec for a file of the vault, or for all of it, in which `*` and `[` mean themselves. */
export function pathspec({ prefix }: Repository, path = ''): string {
  return prefix + path === '' ? '.' : `:(literal)${prefix}${path}`;
}

/** Null for a path of the repository that lies outside the vault. */
export function inVault({ prefix }: Repository, path: string): VaultPath | null {
  return path.startsWith(prefix) ? (path.slice(prefix.length) as VaultPath) : null;
}

const UNFINISHED = {
  'rebase-merge': 'rebase',
  'rebase-apply': 'rebase',
  MERGE_HEAD: 'merge',
  CHERRY_PICK_HEAD: 'cherry-pick',
  REVERT_HEAD: 'revert',
};

/** The git command that the person has started and not finished. */
export function unfinishedCommand({ gitDir }: Repository): string | undefined {
  return Object.entries(UNFINISHED).find(([file]) => fs.existsSync(diskPath(gitDir, file)))?.[1];
}

/** Held by whatever moves the branch. */
export const syncLockOf = ({ gitDir }: Repository): DiskPath => diskPath(gitDir, 'cairn', 'sync.lock');
