import { CairnError } from '../../../core/errors.js';
import { commitOf, emptyTree } from '../../../core/git/objects.js';
import { gitOrNull, tryGit } from '../../../core/git/run.js';
import { type CheckedOut, checkOut } from '../checkout/checkout.js';
import { keepCommit, makeCommit, treeWith } from '../commits.js';
import type { Remote } from '../remote.js';
import { someOf } from '../some-of.js';
import type { Workspace } from '../workspace.js';
import { keepBack } from './kept-back.js';
import { type Loss, lossesBetween, withFilesBack } from './losses.js';
import { findRewrite, type Rewrite, replay } from './rewritten.js';

/** The person's answer to a change that takes something away. */
export type Choice = 'accept' | 'put-back' | undefined;

interface Merged {
  commit: string;
  conflicts: string[];
}

/** Takes in the remote's commit. The result is complete as a commit before any file changes, so git is never left in a merge. */
export async function receive(
  workspace: Workspace,
  remote: Remote,
  theirs: string,
  choice: Choice,
): Promise<CheckedOut | null> {
  const { top, state } = workspace;
  const ours = await commitOf(top, 'HEAD');
  if (ours === theirs) return null;
  if (ours === null) return checkOut(workspace, null, await verified(workspace, remote, theirs));
  const base = await gitOrNull(top, ['merge-base', ours, theirs]);
  const rewrite = base === ours || choice === 'put-back' ? null : await findRewrite(top, remote, ours, theirs);
  if (base === theirs && !rewrite) return null;
  await verified(workspace, remote, theirs);
  const replayed = rewrite && (await replay(workspace, rewrite, ours, theirs));
  const merged = replayed ? { ...replayed, conflicts: [] } : await mergeCommits(workspace, base, ours, theirs);
  const losses = await lossesBetween(workspace, ours, merged.commit);
  const paths = losses.flatMap((loss) => loss.paths);
  if (choice === undefined) waitIfInDoubt(workspace, remote, losses, rewrite, base === null);

  const notices: string[] = [];
  if (choice === 'put-back') merged.commit = await withFilesBack(workspace, merged.commit, ours, paths);
  else notices.push(...losses.map(({ what }) => `A change from ${remote.name} ${what}.`));
  if (replayed) {
    const ref = await keepCommit(workspace, ours);
    notices.unshift(
      `The history of ${remote.name} was rewritten, and this device has followed it. Its old state is kept as ${ref}.`,
    );
    if (replayed.leftOut.length > 0) {
      const place = await keepBack(workspace, ours, replayed.leftOut);
      notices.push(
        `Your changes to ${someOf(replayed.leftOut)} touch what was rewritten, so they were not pushed. Your versions are in ${place}, which git ignores.`,
      );
    }
  }
  if (notices.length > 0) {
    state.update({ loss: { before: ours, paths: rewrite ? undefined : paths } });
    notices.push('If that was a mistake, `cairn sync --put-back` undoes it on every device.');
  }
  const result = await checkOut(workspace, ours, merged.commit);
  return {
    paths: result.paths,
    conflicts: [...merged.conflicts, ...result.conflicts],
    notices: [...notices, ...result.notices],
  };
}

/** Undoes the last loss that a sync has told of. */
export async function putBack(workspace: Workspace): Promise<CheckedOut | null> {
  const { top, state } = workspace;
  const { loss } = state.values;
  const [ours, before] = await Promise.all([commitOf(top, 'HEAD'), loss && commitOf(top, loss.before)]);
  if (!loss || !ours || !before) return null;
  const { commit, conflicts } = loss.paths
    ? { commit: await withFilesBack(workspace, ours, before, loss.paths), conflicts: [] }
    : await mergeCommits(workspace, await gitOrNull(top, ['merge-base', ours, before]), ours, before);
  const result = await checkOut(workspace, ours, commit);
  return { ...result, conflicts: [...conflicts, ...result.conflicts] };
}

async function mergeCommits(workspace: Workspace, base: string | null, ours: string, theirs: string): Promise<Merged> {
  if (base === ours || base === theirs) return { commit: base === ours ? theirs : ours, conflicts: [] };
  const { mergeTrees } = await import('../merge/commits.js');
  const { entries, conflicts } = await mergeTrees(workspace, base ?? (await emptyTree(workspace.top)), ours, theirs);
  const lines = conflicts.map((path) => `Kept both versions of ${path.slice(workspace.prefix.length)}`);
  const message = ['Merge changes from another device', '', ...lines].join('\n');
  return {
    commit: await makeCommit(workspace, await treeWith(workspace, ours, entries), [ours, theirs], message),
    conflicts,
  };
}

/** A mirror that lags, or another repository altogether, looks just like a purge. */
function waitIfInDoubt(
  workspace: Workspace,
  remote: Remote,
  losses: readonly Loss[],
  rewrite: Rewrite | null,
  isUnrelated: boolean,
): void {
  const isStranger = rewrite !== null && (remote.hasMoved() || (isUnrelated && losses.length > 0));
  if (!isStranger && !losses.some(({ needsChoice }) => needsChoice || workspace.unattended)) return;
  const waiting = [
    ...(isStranger
      ? [`${remote.name} lacks commits that this device had synced with it, and may be another repository.`]
      : []),
    ...losses.map(({ what }) => `A change from ${remote.name} ${what}.`),
    'Nothing was merged or pushed. Run `cairn sync --accept` to take that change, or `cairn sync --put-back` to undo it on every device.',
  ].join('\n');
  workspace.state.update({ waiting, loss: null });
  throw new CairnError('conflict', waiting);
}

async function verified({ top, config }: Workspace, remote: Remote, commit: string): Promise<string> {
  if (!config.isOn('merge.verifysignatures') || (await tryGit(top, ['verify-commit', commit])).code === 0)
    return commit;
  throw new CairnError(
    'blocked',
    `Commit ${commit.slice(0, 10)} of ${remote.name} has no good signature, and merge.verifySignatures is set. Nothing was merged.`,
  );
}
