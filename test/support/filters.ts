import { execFileSync } from 'node:child_process';
import { cloneVault, initVault } from '../../tooling/index.js';
import { folderWith, opened, write } from './files.js';
import { needs } from './needs.js';
import { bareRepository, commitAll, git } from './processes.js';

export const ROT13 = 'tr a-zA-Z n-za-mN-ZA-M';

export function setFilter(root, name, clean, smudge = clean) {
  git(root, 'config', `filter.${name}.clean`, clean);
  git(root, 'config', `filter.${name}.smudge`, smudge);
}

/** The bytes of every object in a repository, whether or not a branch reaches it. */
export const everythingIn = (repository) =>
  execFileSync('git', ['cat-file', '--batch-all-objects', '--batch'], { cwd: repository, maxBuffer: 1 << 28 }).toString(
    'latin1',
  );

/** Two devices that share a git-crypt key. `locked` clones a third that has none. */
export async function encryptedDevices(files) {
  needs('git-crypt');
  const remote = bareRepository();
  const laptop = await opened((await initVault(folderWith())).vault);
  const key = `${folderWith()}/key`;
  git(laptop.root, 'remote', 'add', 'origin', remote);
  git(laptop.root, 'crypt', 'init');
  git(laptop.root, 'crypt', 'export-key', key);
  write(laptop.root, files);
  await laptop.sync();
  const locked = async () => opened((await cloneVault(remote, folderWith())).vault);
  const desktop = await locked();
  git(desktop.root, 'crypt', 'unlock', key);
  return { laptop, desktop, remote, locked };
}

export const CRYPT = 'filter=git-crypt diff=git-crypt';
export const LFS = 'filter=lfs diff=lfs merge=lfs -text';

export const commit = (root) => commitAll(root, ['--no-verify']);

/** A vault with git-crypt and Git LFS set up, and `files` committed. With `folder`, it is part of a larger repository. */
export async function filteredVault(files, folder = '') {
  needs('git-crypt', 'git-lfs');
  const top = folderWith(files);
  git(top, 'init');
  git(top, 'crypt', 'init');
  git(top, 'lfs', 'install', '--local', '--skip-repo');
  const vault = await opened((await initVault(`${top}/${folder}`)).vault);
  commit(top);
  return vault;
}

/** The files in which a commit of everything would hold `text` in the clear. */
export function inTheClear(root, text) {
  git(root, 'add', '--all');
  const paths = git(root, 'ls-files', '-z').split('\0').filter(Boolean);
  return paths.filter((path) => git(root, 'cat-file', 'blob', `:./${path}`).includes(text));
}
