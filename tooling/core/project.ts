// The piece of work that a folder belongs to. Its path differs between devices, so notes know it by its name.

import os from 'node:os';
import { findRepository } from './git/repository.js';
import { type DiskPath, diskPath, fromDisk, realPath, realPathIfReadable } from './vault/paths.js';

export interface Project {
  name: string;
  /** Null when only the name is known. */
  root: DiskPath | null;
  /** All that its notes may call it: a session is named for the folder that it started in. */
  names: string[];
}

const HOME_OR_TOP = /^(?:[a-z]:)?(?:[\\/](?:(?:home|users)[\\/][^\\/]+|root|tmp))?[\\/]?$/i;

/** The last part of a path from any platform. A home folder is no project. */
export function projectName(path: string): string | null {
  return HOME_OR_TOP.test(path) ? null : (path.split(/[\\/]/).findLast(Boolean) ?? null);
}

export function projectNamed(name: string): Project {
  return { name, root: null, names: [name] };
}

/** The repository around a folder, or else the folder. The home folder and the vault are no project. */
export function projectAt(folder: string, vault: DiskPath): Project | null {
  const here = realPath(diskPath(folder));
  const home = realPath(diskPath(os.homedir()));
  const top = findRepository(here)?.top;
  const root = top && top !== home ? top : here;
  const name = projectName(root);
  if (name === null || root === home || fromDisk(vault, here) !== null) return null;
  return { name, root, names: [...new Set([name, projectName(here) ?? name])] };
}

/** The top of the repository around a folder, or else that folder. */
export function projectFolder(folder = '.'): DiskPath {
  const here = realPathIfReadable(diskPath(folder));
  return findRepository(here)?.top ?? here;
}
