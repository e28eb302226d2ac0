// Commits that are made in git's object store, with no file on disk touched.
import type { TreeEntry } from '../../core/git/changes.js';
import { whenUnlocked } from '../../core/git/index-lock.js';
import { ownIndex, updateIndex } from '../../core/git/objects.js';
import { git, gitBytes } from '../../core/git/run.js';
import { fromBytes, toBytes } from '../../core/vault/name-bytes.js';
import { diskPath } from '../../core/vault/paths.js';
import type { Workspace } from './workspace.js';

export type Entries = ReadonlyMap<string, TreeEntry | null>;

const KEPT = 'refs/cairn/kept';

/** The tree of a commit, with some entries replaced. */
export async function treeWith({ top, newFolder }: Workspace, commit: string, entries: Entries): Promise<string> {
  const index = diskPath(newFolder(), 'index');
  await git(top, ['read-tree', commit], ownIndex(index));
  await updateIndex(top, entries, index);
  return git(top, ['write-tree', '--missing-ok'], ownIndex(index));
}

/** `commit-tree` alone pays no heed to `commit.gpgSign`. */
function commitTree(
  { top, config }: Workspace,
  tree: string,
  parents: readonly string[],
  input: Buffer,
  env?: NodeJS.ProcessEnv,
): Promise<string> {
  const flags = [...parents.flatMap((parent) => ['-p', parent]), ...(config.isOn('commit.gpgsign') ? ['-S'] : [])];
  return git(top, ['commit-tree', ...flags, tree], { input, env });
}

export async function makeCommit(
  workspace: Workspace,
  tree: string,
  parents: readonly string[],
  message: string,
): Promise<string> {
  const commit = await commitTree(workspace, tree, parents, Buffer.from(`${message.trim()}\n`));
  workspace.state.addOwn(commit);
  return commit;
}

/** A commit with the author, the date and the message of another. */
export async function copyCommit(
  workspace: Workspace,
  original: string,
  tree: string,
  parents: readonly string[],
): Promise<string> {
  const { top, state } = workspace;
  const format = '--format=format:%an%x00%ae%x00%aI%x00%B';
  const shown = await gitBytes(top, ['log', '-1', '--no-show-signature', format, original, '--']);
  const [name, email, date, message = ''] = fromBytes(shown).split('\0');
  const env = { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: date };
  const commit = await commitTree(workspace, tree, parents, toBytes(message), env);
  if (state.values.own.includes(original)) state.addOwn(commit);
  return commit;
}

export const treeOf = (top: string, commit: string): Promise<string> => git(top, ['rev-parse', `${commit}^{tree}`]);

/** Fails if the branch is no longer at `from`. Without `to`, it has no commit afterwards. */
export async function moveBranch({ top }: Workspace, from: string | null, to: string | null): Promise<void> {
  const change = to ? ['HEAD', to, from ?? ''] : ['-d', 'HEAD', from ?? ''];
  await whenUnlocked(() => git(top, ['update-ref', '-m', 'cairn sync', ...change]));
}

/** Keeps a commit that the branch is about to leave, under a ref that no push sends. It replaces those that it holds. */
export async function keepCommit({ top }: Workspace, commit: string): Promise<string> {
  const ref = `${KEPT}/${commit.slice(0, 10)}`;
  const covered = await git(top, ['for-each-ref', '--format=%(refname)', `--merged=${commit}`, KEPT]);
  const input = [
    `update ${ref} ${commit}`,
    ...covered.split('\n').flatMap((old) => (old && old !== ref ? [`delete ${old}`] : [])),
  ];
  await whenUnlocked(() => git(top, ['update-ref', '--stdin'], { input: `${input.join('\n')}\n` }));
  return ref;
}

/** The commits with their parents, oldest first. `range` is given on the input, since it may be long. */
export async function parentsIn(top: string, range: readonly string[]): Promise<Map<string, string[]>> {
  const flags = ['--topo-order', '--reverse', '--parents', '--ignore-missing', '--stdin'];
  const lines = await git(top, ['--no-replace-objects', 'rev-list', ...flags], { input: `${range.join('\n')}\n` });
  const rows = lines.split('\n').filter(Boolean);
  return new Map(rows.map((row) => row.split(' ')).map(([commit = '', ...parents]) => [commit, parents]));
}
