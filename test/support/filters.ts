import { initVault } from '../../tooling/index.js';
import { folderWith, opened } from './files.js';
import { commitAll, git } from './processes.js';

export const CRYPT = 'filter=git-crypt diff=git-crypt';
export const LFS = 'filter=lfs diff=lfs merge=lfs -text';

export const commit = (root) => commitAll(root, ['--no-verify']);

/** A vault with git-crypt and Git LFS set up, and `files` committed. With `folder`, it is part of a larger repository. */
export async function filteredVault(files, folder = '') {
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
