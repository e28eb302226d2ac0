// The commits that a push would send.

import { addTo } from '../../../core/collections.js';
import { type Change, isRegularFile, parseRawDiff, RAW_DIFF } from '../../../core/git/changes.js';
import { listTree } from '../../../core/git/objects.js';
import { ATTRIBUTES_FILE, IGNORE_FILE, mayEncrypt } from '../../../core/git/rules.js';
import { git } from '../../../core/git/run.js';
import { ScratchTree } from '../../../core/git/scratch-tree.js';
import type { Problem } from '../../../core/problem.js';
import { notSynced } from '../commit/not-synced.js';
import { parentsIn } from '../commits.js';
import type { Workspace } from '../workspace.js';

export interface Outgoing {
  tip: string;
  /** The remote branch's commit, if it exists. */
  theirs: string | null;
  /** Oldest first, with their parents. */
  commits: Map<string, string[]>;
  /** What each holds that none of its parents did. `heading` is the commit. */
  changes: Change[];
}

/** What the remote has on any branch is no news to it. */
export async function outgoingTo(
  { top }: Workspace,
  remote: string,
  tip: string,
  theirs: string | null,
): Promise<Outgoing> {
  const known = (await git(top, ['for-each-ref', '--format=^%(objectname)', `refs/remotes/${remote}/`]))
    .split('\n')
    .filter(Boolean);
  const commits = await parentsIn(top, [tip, ...known, ...(theirs ? [`^${theirs}`] : [])]);
  const input = [...commits.keys()].map((commit) => `${commit}\n`).join('');
  const changes = parseRawDiff(await git(top, ['diff-tree', '--stdin', '--root', '-r', '-c', ...RAW_DIFF], { input }));
  return { tip, theirs, commits, changes };
}

/** Files that were committed in the clear, or at all, before a rule came that encrypts or ignores them. */
export async function outrunByRules(
  workspace: Workspace,
  { tip, theirs, commits, changes }: Outgoing,
): Promise<Problem[]> {
  const { top, prefix, state } = workspace;
  if (commits.size < 2) return [];
  const files = changes.filter(({ path, after }) => path.startsWith(prefix) && isRegularFile(after));
  const patterns = [ATTRIBUTES_FILE, IGNORE_FILE].map((name) => `:(glob)**/${name}`);
  const input = [...new Set(files.map(({ heading }) => heading))].map((commit) => `${tip} ${commit}\n`).join('');
  const ruleChanges = parseRawDiff(
    await git(top, ['diff-tree', '--stdin', '-r', ...RAW_DIFF, '--', ...patterns], { input }),
  );
  if (ruleChanges.length === 0) return [];

  const [current, published] = await Promise.all([
    ScratchTree.of(workspace, tip),
    theirs ? listTree(top, theirs) : undefined,
  ]);
  const paths = [...new Set(files.map(({ path }) => path))];
  const [filters, ignored] = await Promise.all([
    current.filters(paths),
    current.ignored(paths.filter((path) => !published?.has(path))),
  ]);
  const byCommit = new Map<string, Change[]>();
  for (const change of files) addTo(byCommit, change.heading ?? '', change);
  const problems = new Map<string, Problem>();
  for (const [commit, own] of byCommit) {
    const encrypted = own.map(({ path }) => path).filter((path) => mayEncrypt(filters.get(path)));
    // A file that was added by hand was meant to be shared.
    const isOwn = state.values.own.includes(commit);
    const added = own.filter(({ path, before }) => isOwn && !before && ignored.has(path)).map(({ path }) => path);
    if (encrypted.length + added.length === 0) continue;
    const then = await ScratchTree.of(workspace, commit);
    const [filtersThen, ignoredThen] = await Promise.all([then.filters(encrypted), then.ignored(added)]);
    const report = (path: string, message: string): void => {
      problems.set(path, notSynced(workspace, path, `${message} (commit ${commit.slice(0, 8)})`, 'error'));
    };
    for (const path of encrypted.filter((one) => !mayEncrypt(filtersThen.get(one))))
      report(path, `it was committed in the clear, before the filter ${filters.get(path)} applied to it`);
    for (const path of added.filter((one) => !ignoredThen.has(one)))
      report(path, 'it was committed before it was ignored');
  }
  return [...problems.values()];
}
