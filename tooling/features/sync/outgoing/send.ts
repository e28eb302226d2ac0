import { CairnError } from '../../../core/errors.js';
import { commitOf } from '../../../core/git/objects.js';
import { formatProblem, type Problem } from '../../../core/problem.js';
import { checkCommits } from '../../notes/check/index.js';
import { keepCommit } from '../commits.js';
import type { Remote } from '../remote.js';
import { policyInForce } from '../settings-in-force.js';
import type { Workspace } from '../workspace.js';
import { type Outgoing, outgoingTo, purgedAmong, unprotectedIn } from './outgoing.js';
import { push } from './push.js';
import { affectedBy, remake, withOtherHalves } from './remake.js';

export interface Sender {
  /** Commits that this sync has checked, and that need no second look. */
  checked(commit: string): boolean;
  /** Commits that hold nothing but what lies on disk, or a merge with it. */
  isFresh(commit: string): boolean;
  /** Commits the vault again, without the files that have these problems. */
  commit(known: readonly Problem[]): Promise<void>;
  tell(notice: string): void;
  /** The person has allowed commits that were made by hand to be made again. */
  mayRemake: boolean;
  /** They want back on the remote what it has lost. */
  mayRestore: boolean;
}

/** Pushes what may leave this device. A file that must not is taken out of the unpushed commits, so that it stops no other. */
export async function send(
  workspace: Workspace,
  remote: Remote,
  theirs: string | null,
  sender: Sender,
): Promise<'pushed' | 'nothing' | 'overtaken'> {
  const { top, prefix, state } = workspace;
  const refusedOnce = new Set<string>();
  const known: Problem[] = [];
  for (;;) {
    const tip = await commitOf(top, 'HEAD');
    if (tip === null || tip === theirs) return 'nothing';
    const outgoing = await outgoingTo(workspace, remote.name, tip, theirs);
    const purged =
      theirs === null && !sender.mayRestore ? await purgedAmong(workspace, remote.name, outgoing) : undefined;
    if (purged) {
      const remedy = `Run \`git rebase --onto ${remote.name}/BRANCH ${purged.slice(0, 10)}\` to leave them behind, or push it with \`git push -u\`.`;
      throw new CairnError(
        'blocked',
        `Nothing was pushed, because this branch holds commits that were purged from ${remote.name}. ${remedy}`,
      );
    }
    const doubtful = [...outgoing.commits.keys()].filter((commit) => !sender.checked(commit)).reverse();
    const [broken, outrun] = await Promise.all([
      doubtful.length > 0 ? checkCommits(top, prefix, await policyInForce(workspace), doubtful, tip) : [],
      unprotectedIn(workspace, outgoing),
    ]);
    const refused = broken.length + outrun.length > 0 ? broken : await push(workspace, remote, outgoing);
    if (refused === 'pushed') {
      remote.remember(tip);
      state.update({ own: [], sealed: [] });
    }
    if (typeof refused === 'string') return refused;

    const problems = [...refused, ...outrun];
    const paths = await withOtherHalves(
      workspace,
      outgoing,
      problems.map(({ path }) => prefix + path),
    );
    const affected = [...affectedBy(outgoing, paths)];
    const isAllowed = sender.mayRemake || affected.every((commit) => state.values.own.includes(commit));
    const isStuck =
      affected.length === 0 || problems.every(({ path }) => known.some((problem) => problem.path === path));
    if (!isAllowed || isStuck) throw await blocked(workspace, outgoing, problems);
    if (!affected.every(sender.isFresh))
      sender.tell(
        `The unpushed commits were made again, without what may not be pushed. The old ones are kept as ${await keepCommit(workspace, tip)}.`,
      );
    await remake(workspace, outgoing, paths);
    state.update({ sealed: state.values.sealed.filter((path) => !paths.has(path)) });
    // Where only an earlier version was at fault, the one on disk gets its own chance.
    const isOnlyVersion = ({ path }: Problem): boolean =>
      outgoing.changes.filter((change) => change.path === prefix + path).length === 1;
    known.push(...problems.filter((one) => refusedOnce.has(one.path) || (refused.includes(one) && isOnlyVersion(one))));
    for (const { path } of problems) refusedOnce.add(path);
    await sender.commit(known);
  }
}

async function blocked(
  workspace: Workspace,
  { tip, theirs, changes }: Outgoing,
  problems: readonly Problem[],
): Promise<CairnError> {
  const isAllInVault = changes.every(({ path }) => path.startsWith(workspace.prefix));
  const byHand =
    theirs && isAllInVault
      ? ` To mend them by hand instead, \`git reset --soft ${theirs.slice(0, 10)}\` keeps your files, and ${await keepCommit(workspace, tip)} keeps the commits.`
      : '';
  const remedy = `Run \`cairn sync --remake\`, which makes the unpushed commits again without those files, and keeps the old ones.${byHand}`;
  const lines = [
    'Nothing was pushed, because a commit that was made by hand holds what may not be pushed.',
    ...problems.map(formatProblem),
    remedy,
  ];
  return new CairnError('blocked', lines.join('\n'));
}
