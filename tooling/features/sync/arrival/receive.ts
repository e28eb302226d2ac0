import { CairnError } from '../../../core/errors.js';
import { commonDirOf } from '../../../core/git/identity.js';
import { commitOf, emptyTree } from '../../../core/git/objects.js';
import { gitOrNull, tryGit } from '../../../core/git/run.js';
import { statIfPresent } from '../../../core/vault/files.js';
import { diskPath } from '../../../core/vault/paths.js';
import { type CheckedOut, checkOut } from '../checkout/checkout.js';
import { keepCommit, makeCommit, treeWith } from '../commits.js';
import type { MergedTree } from '../merge/tree.js';
import type { Remote } from '../remote.js';
import type { SyncState } from '../state.js';
import type { Workspace } from '../workspace.js';
import { keepBack } from './kept-back.js';
import { lossesBetween, withFilesBack } from './losses.js';
import { findRewrite, type Rewrite, replay } from './rewritten.js';
import { CHOICES, waitForChoice } from './waiting.js';

/** The person's answer to a change that takes something away. */
export interface Choice {
  accept: boolean;
  /** What they were told of, and want back. */
  putBack: SyncState['values']['loss'];
}

type Merged = Pick<MergedTree, 'conflicts' | 'leftOut'> & { commit: string };

/** Takes in the remote's commit. The result is complete as a commit before any file changes, so git is never left in a merge. */
export async function receive(
  workspace: Workspace,
  remote: Remote,
  theirs: string,
  choice: Choice,
): Promise<CheckedOut | null> {
  const { top, state } = workspace;
  const { putBack: wanted } = choice;
  const ours = await commitOf(top, 'HEAD');
  if (ours === theirs) return null;
  if (ours === null) return checkOut(workspace, null, await verified(workspace, remote, theirs));
  const { base, rewrite } = await compare(
    workspace,
    remote,
    ours,
    theirs,
    wanted && !wanted.paths ? wanted.before : null,
  );
  if (base === theirs && !rewrite) return null;
  await verified(workspace, remote, theirs);
  const merged = rewrite
    ? { ...(await replay(workspace, rewrite, ours, theirs)), conflicts: [] }
    : await mergeCommits(workspace, base, ours, theirs);
  if (wanted?.paths) merged.commit = await withFilesBack(workspace, merged.commit, wanted.before, wanted.paths);
  const losses = await lossesBetween(workspace, ours, merged.commit);
  const loss = { before: ours, paths: rewrite ? undefined : losses.flatMap(({ paths }) => paths) };
  const notices = losses.map(({ what }) => `A change from ${remote.name} ${what}.`);

  // A mirror that lags, or another repository altogether, looks just like a purge.
  const isStranger = rewrite !== null && (remote.hasMoved() || (base === null && losses.length > 0));
  if (!choice.accept && (isStranger || losses.some(({ needsChoice }) => needsChoice || workspace.unattended))) {
    const rewritten = isStranger
      ? `${remote.name} lacks commits that this device had synced with it, and may be another repository.`
      : `The history of ${remote.name} was rewritten.`;
    waitForChoice(
      workspace,
      loss,
      ...(rewrite ? [rewritten] : []),
      ...notices,
      `Nothing was merged or pushed. ${CHOICES}`,
    );
  }
  if (rewrite)
    notices.unshift(
      `The history of ${remote.name} was rewritten, and this device has followed it. Its old state is kept as ${await keepCommit(workspace, ours)}.`,
    );
  if (notices.length > 0) {
    state.update({ loss });
    notices.push('If that was a mistake, `cairn sync --put-back` undoes it on every device.');
  }
  const why = rewrite ? 'touch what was rewritten' : 'are to be encrypted now, which this device cannot do';
  notices.push(...(await keepBack(workspace, ours, merged.leftOut, why)));
  const result = await checkOut(workspace, ours, merged.commit);
  return {
    paths: result.paths,
    conflicts: [...merged.conflicts, ...result.conflicts],
    notices: [...notices, ...result.notices],
  };
}

/** `spared` is a commit whose history the person wants back on the remote. */
async function compare(
  workspace: Workspace,
  remote: Remote,
  ours: string,
  theirs: string,
  spared: string | null,
): Promise<{ base: string | null; rewrite: Rewrite | null }> {
  const { top } = workspace;
  const look = async (): Promise<{ base: string | null; rewrite: Rewrite | null }> => {
    const base = await gitOrNull(top, ['merge-base', ours, theirs]);
    return {
      base,
      rewrite: base === ours ? null : await findRewrite(top, remote, ours, [theirs, ...(spared ? [spared] : [])]),
    };
  };
  const found = await look();
  // In a shallow clone, the commits that join the two may merely be missing.
  if ((found.base && !found.rewrite) || !statIfPresent(diskPath(commonDirOf(workspace), 'shallow'))) return found;
  await remote.fetch('--unshallow');
  return look();
}

/** Undoes what is left of a loss that a sync has told of. */
export async function putBack(workspace: Workspace, loss: Choice['putBack']): Promise<CheckedOut | null> {
  const { top } = workspace;
  const [ours, before] = await Promise.all([commitOf(top, 'HEAD'), loss && commitOf(top, loss.before)]);
  if (!loss || !ours || !before) return null;
  const { commit, conflicts } = loss.paths
    ? { commit: await withFilesBack(workspace, ours, before, loss.paths), conflicts: [] }
    : await mergeCommits(workspace, await gitOrNull(top, ['merge-base', ours, before]), ours, before);
  if (commit === ours) return null;
  const result = await checkOut(workspace, ours, commit);
  return { ...result, conflicts: [...conflicts, ...result.conflicts] };
}

async function mergeCommits(workspace: Workspace, base: string | null, ours: string, theirs: string): Promise<Merged> {
  if (base === ours || base === theirs) return { commit: base === ours ? theirs : ours, conflicts: [], leftOut: [] };
  const { mergeTrees } = await import('../merge/commits.js');
  const { entries, conflicts, leftOut, sealed } = await mergeTrees(
    workspace,
    base ?? (await emptyTree(workspace.top)),
    ours,
    theirs,
  );
  workspace.state.update({ sealed: [...workspace.state.values.sealed, ...sealed] });
  const lines = conflicts.map((path) => `Kept both versions of ${path.slice(workspace.prefix.length)}`);
  const message = ['Merge changes from another device', '', ...lines].join('\n');
  return {
    commit: await makeCommit(workspace, await treeWith(workspace, ours, entries), [ours, theirs], message),
    conflicts,
    leftOut,
  };
}

async function verified({ top, config }: Workspace, remote: Remote, commit: string): Promise<string> {
  if (!config.isOn('merge.verifysignatures') || (await tryGit(top, ['verify-commit', commit])).code === 0)
    return commit;
  throw new CairnError(
    'blocked',
    `Commit ${commit.slice(0, 10)} of ${remote.name} has no good signature, and merge.verifySignatures is set. Nothing was merged.`,
  );
}
