// The commits that a push would send.

import { addTo } from '../../../core/collections.js';
import { type Change, isRegularFile, parseRawDiff, RAW_DIFF } from '../../../core/git/changes.js';
import { listTree } from '../../../core/git/objects.js';
import { mayEncrypt, RULE_FILES } from '../../../core/git/rules.js';
import { git, gitOrNull } from '../../../core/git/run.js';
import { ScratchTree } from '../../../core/git/scratch-tree.js';
import type { Problem } from '../../../core/problem.js';
import { changesIn, notEncrypted } from '../../notes/check/index.js';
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
  return { tip, theirs, commits, changes: await changesIn(top, [...commits.keys()]) };
}

/** For a branch that is new to the remote: its newest commit that a forced push has taken off one of the others. */
export async function purgedAmong(
  { top }: Workspace,
  remote: string,
  { commits }: Outgoing,
): Promise<string | undefined> {
  const logged = await gitOrNull(top, ['rev-list', '--walk-reflogs', `--remotes=${remote}`]);
  const kept = await git(top, ['for-each-ref', '--format=^%(objectname)', `refs/remotes/${remote}/`]);
  const purged = await parentsIn(top, `${logged ?? ''}\n${kept}`.split('\n').filter(Boolean));
  return [...commits.keys()].findLast((commit) => purged.has(commit));
}

/** Files that the commits hold in the clear, or at all, and that are to be encrypted or ignored. */
export async function unprotectedIn(workspace: Workspace, outgoing: Outgoing): Promise<Problem[]> {
  const { changes } = outgoing;
  const moved = changes.filter(({ path, after }) => after && workspace.state.values.sealed.includes(path));
  const found = await Promise.all([outrunByRules(workspace, outgoing), notEncrypted(workspace, changes)]);
  const problems = [
    ...found.flat(),
    ...moved.map(({ path }) =>
      notSynced(workspace, path, 'it has moved to an encrypted place, and was committed in the clear', 'error'),
    ),
  ];
  return [...new Map(problems.map((problem) => [problem.path, problem])).values()];
}

/** Those that were committed before their rule came. */
async function outrunByRules(workspace: Workspace, { tip, theirs, commits, changes }: Outgoing): Promise<Problem[]> {
  const { top, prefix, state } = workspace;
  if (commits.size < 2) return [];
  const files = changes.filter(({ path, after }) => path.startsWith(prefix) && isRegularFile(after));
  const input = [...new Set(files.map(({ heading }) => heading))].map((commit) => `${tip} ${commit}\n`).join('');
  const ruleChanges = parseRawDiff(
    await git(top, ['diff-tree', '--stdin', '-r', ...RAW_DIFF, '--', ...RULE_FILES], { input }),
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
    const added = own.filter(({ path, before }) => (isOwn || before) && ignored.has(path)).map(({ path }) => path);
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
