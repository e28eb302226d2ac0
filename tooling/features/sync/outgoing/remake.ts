// Makes unpushed commits again, as if some files had never been changed. Those stay on disk as they are.
import type { TreeEntry } from '../../../core/git/changes.js';
import { whenUnlocked } from '../../../core/git/index-lock.js';
import { emptyTree, listTree } from '../../../core/git/objects.js';
import { diffWithRenames } from '../../../core/git/renames.js';
import { git, gitOrNull, nulList } from '../../../core/git/run.js';
import { despiteFilters } from '../commit/stage.js';
import { copyCommit, moveBranch, treeOf, treeWith } from '../commits.js';
import type { Workspace } from '../workspace.js';
import type { Outgoing } from './outgoing.js';

/** With the other half of each move, which must not travel alone. */
export async function withOtherHalves(
  { top }: Workspace,
  { tip, theirs }: Outgoing,
  paths: readonly string[],
): Promise<Set<string>> {
  const all = new Set(paths);
  const changes = theirs ? await diffWithRenames(top, ['diff-tree', '-r'], '-M05', theirs, tip) : [];
  for (const { from, path } of changes)
    if (from && (paths.includes(from) || paths.includes(path))) all.add(from).add(path);
  return all;
}

/** The commits that touch these paths, and all that follow them. */
export function affectedBy({ commits, changes }: Outgoing, paths: ReadonlySet<string>): Set<string> {
  const affected = new Set(changes.flatMap(({ path, heading = '' }) => (paths.has(path) ? [heading] : [])));
  for (const [commit, parents] of commits) if (parents.some((parent) => affected.has(parent))) affected.add(commit);
  return affected;
}

export async function remake(workspace: Workspace, outgoing: Outgoing, paths: ReadonlySet<string>): Promise<void> {
  const { top } = workspace;
  const { tip, theirs, commits } = outgoing;
  const affected = affectedBy(outgoing, paths);
  const published = new Map<string, Map<string, TreeEntry | null>>();
  const remade = new Map<string, string | null>();
  const entriesAt = async (commit: string | null | undefined): Promise<Map<string, TreeEntry | null>> => {
    const known = commit ? published.get(commit) : undefined;
    const tree = commit && !known ? await listTree(top, commit) : undefined;
    return known ?? new Map([...paths].map((path) => [path, tree?.get(path) ?? null]));
  };
  for (const [commit, old] of [...commits].filter(([one]) => affected.has(one))) {
    // After a merge, the files are as the remote had them then.
    const base = old.length > 1 && theirs ? await gitOrNull(top, ['merge-base', commit, theirs]) : old[0];
    const entries = await entriesAt(base ?? old[0]);
    published.set(commit, entries);
    const tree = await treeWith(workspace, commit, entries);
    const parents = await independent(
      top,
      old.flatMap((parent) => (remade.has(parent) ? (remade.get(parent) ?? []) : [parent])),
    );
    const [only = null] = parents;
    const isEmpty = parents.length < 2 && tree === (await (only ? treeOf(top, only) : emptyTree(top)));
    remade.set(commit, isEmpty ? only : await copyCommit(workspace, commit, tree, parents));
  }
  await moveBranch(workspace, tip, remade.get(tip) ?? (remade.has(tip) ? null : tip));
  const input = nulList([...paths].map((path) => `:(literal)${path}`));
  await whenUnlocked(() =>
    git(top, ['reset', '--quiet', '--pathspec-from-file=-', '--pathspec-file-nul'], {
      ...despiteFilters(workspace),
      input,
    }),
  );
}

/** A merge whose one side has come to nothing is no merge. */
async function independent(top: string, parents: readonly string[]): Promise<string[]> {
  if (parents.length < 2) return [...parents];
  const needed = (await git(top, ['merge-base', '--independent', ...parents])).split('\n');
  return [...new Set(parents)].filter((parent) => needed.includes(parent));
}
