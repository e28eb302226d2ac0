// The piece of work that a folder belongs to: its repository, or else the folder itself.

import os from 'node:os';
import { basename, dirname, isAbsolute } from 'node:path';
import { branchOf, commonDirOf, identityOf } from './git/identity.js';
import { findRepository } from './git/repository.js';
import { type DiskPath, diskPath, fromDisk, realPath, realPathIfReadable } from './vault/paths.js';

export interface Project {
  /** Its repository's remote, such as `example.org/me/shop`, else `commit:` and its first commit, else its name. */
  id: string;
  /** With the ids that it had before it got its present remote. */
  ids: string[];
  name: string;
  /** Null when only the name is known. */
  root: DiskPath | null;
  /** All that a note with no id may call it: such a session is named for the folder that it started in. */
  names: string[];
  branch: string | null;
}

const HOME_OR_TOP = /^(?:[a-z]:)?(?:[\\/](?:(?:home|users)[\\/][^\\/]+|root|tmp))?[\\/]?$/i;

/** The last part of a path from any platform. A home folder is no project. */
export function projectName(path: string): string | null {
  return HOME_OR_TOP.test(path) ? null : (path.split(/[\\/]/).findLast(Boolean) ?? null);
}

export function projectNamed(name: string): Project {
  return { id: name, ids: [name], name, root: null, names: [name], branch: null };
}

/** The repository around a folder, or else the folder. The home folder and the vault are no project. */
export function projectAt(folder: string, vault: DiskPath): Project | null {
  const here = realPath(diskPath(folder));
  const home = realPath(diskPath(os.homedir()));
  const around = findRepository(here);
  const repository = around?.top === home ? null : around;
  const root = repository?.top ?? here;
  const ownName = projectName(root);
  if (ownName === null || root === home || fromDisk(vault, here) !== null) return null;
  if (!repository) return { ...projectNamed(ownName), root };
  // A worktree goes by the name of its main checkout.
  const common = commonDirOf(repository);
  const name = (basename(common) === '.git' && projectName(dirname(common))) || ownName;
  const { remote, firstCommit, formerRemotes } = identityOf(repository, vault);
  const [id = name, ...earlier] = [remote ?? [], firstCommit ? `commit:${firstCommit.slice(0, 12)}` : []].flat();
  const names = [...new Set([name, ownName, projectName(here) ?? name])];
  return { id, ids: [id, ...earlier, ...formerRemotes], name, root, names, branch: branchOf(repository) };
}

/** Whether this stands for a repository, and not for any folder of some name. */
export const isRepositoryId = (id: string): boolean => id.includes('/') || id.startsWith('commit:');

/** The project of a folder that a transcript names, which may have gone since or be another device's. */
export function recordedProject(folder: string, vault: DiskPath): Project | null {
  try {
    return isAbsolute(folder) ? projectAt(folder, vault) : null;
  } catch {
    // A folder that may not be read is known by its name.
    return null;
  }
}

/** The top of the repository around a folder, or else that folder. */
export function projectFolder(folder = '.'): DiskPath {
  const here = realPathIfReadable(diskPath(folder));
  return findRepository(here)?.top ?? here;
}
