import { CairnError } from '../errors.js';
import { shellWord } from '../text/shell-word.js';
import { statIfPresent } from '../vault/files.js';
import { type DiskPath, diskPath, folderOf, type VaultPath } from '../vault/paths.js';
import { findRepository, pathspec } from './repository.js';

/** A new file under the name of one that a sparse clone leaves out would replace it, unseen, on every device. */
export async function refuseUnseenFile(root: DiskPath, path: VaultPath): Promise<void> {
  const repository = findRepository(root);
  if (!repository || !statIfPresent(diskPath(repository.gitDir, 'info', 'sparse-checkout'))) return;
  const { gitOrNull } = await import('./run.js');
  if (!(await gitOrNull(repository.top, ['ls-files', '-t', '--', pathspec(repository, path)]))?.startsWith('S '))
    return;
  const remedy = `git sparse-checkout add ${shellWord(folderOf(repository.prefix + path))}`;
  throw new CairnError('blocked', `${path} exists, outside this sparse clone's folders. Run \`${remedy}\` first.`);
}
