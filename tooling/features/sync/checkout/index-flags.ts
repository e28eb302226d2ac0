// skip-worktree and assume-unchanged, which setting an entry of git's index would drop.
import type { TreeEntry } from '../../../core/git/changes.js';
import { whenUnlocked } from '../../../core/git/index-lock.js';
import { updateIndex, writeBlob } from '../../../core/git/objects.js';
import { type GitOptions, git, nulFields, nulList } from '../../../core/git/run.js';
import type { Workspace } from '../workspace.js';

export interface IndexFlags {
  skipped: string[];
  assumed: string[];
}

export async function flagsOf(cwd: string, paths: readonly string[], options?: GitOptions): Promise<IndexFlags> {
  const wanted = new Set(paths);
  const lines = nulFields(await git(cwd, ['ls-files', '-v', '-z'], options)).filter((line) =>
    wanted.has(line.slice(2)),
  );
  const tagged = (tag: RegExp): string[] => lines.filter((line) => tag.test(line)).map((line) => line.slice(2));
  return { skipped: tagged(/^S/i), assumed: tagged(/^[a-z]/) };
}

type Flag = '--skip-worktree' | '--no-skip-worktree' | '--assume-unchanged';

export async function setFlag(top: string, flag: Flag, paths: readonly string[]): Promise<void> {
  if (paths.length === 0) return;
  // git gives up at a path that is not in the index.
  const known = new Set(nulFields(await git(top, ['ls-files', '-z'])));
  const input = nulList(paths.filter((path) => known.has(path)));
  await whenUnlocked(() => git(top, ['update-index', flag, '-z', '--stdin'], { input }));
}

/** The paths that a sparse clone leaves out. git is asked by letting it apply its patterns to an index of just these. */
export async function outsideSparseFolders(workspace: Workspace, paths: readonly string[]): Promise<Set<string>> {
  const { top, gitDir, config, newFolder } = workspace;
  if (paths.length === 0 || !config.isOn('core.sparsecheckout')) return new Set();
  const folder = newFolder();
  const entry: TreeEntry = { mode: '100644', id: await writeBlob(top, Buffer.alloc(0)) };
  const index = `${folder}.index`;
  await updateIndex(
    top,
    paths.map((path) => [path, entry]),
    index,
  );
  const options = {
    env: { GIT_DIR: gitDir, GIT_WORK_TREE: folder, GIT_INDEX_FILE: index },
    config: ['index.sparse=false', 'core.splitIndex=false', 'core.fsmonitor=false'],
  };
  await git(folder, ['sparse-checkout', 'reapply'], options);
  return new Set((await flagsOf(folder, paths, options)).skipped);
}
