import type { TreeEntry } from '../../../core/git/changes.js';
import type { Repository } from '../../../core/git/repository.js';
import { gitOrNull } from '../../../core/git/run.js';
import { statIfPresent } from '../../../core/vault/files.js';
import { diskPath } from '../../../core/vault/paths.js';

/** Of two commits of a submodule, the one that holds the other. Null when neither does, or when this device cannot tell. */
export async function newerSubmodule(
  { top }: Repository,
  path: string,
  a: TreeEntry,
  b: TreeEntry,
): Promise<TreeEntry | null> {
  if (!statIfPresent(diskPath(top, path, '.git'))) return null;
  const older = await gitOrNull(diskPath(top, path), ['merge-base', a.id, b.id]);
  return older === a.id ? b : older === b.id ? a : null;
}
