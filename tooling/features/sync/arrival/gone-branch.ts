import { commitOf } from '../../../core/git/objects.js';
import { Remote } from '../remote.js';
import { branchName, successorOf, type Target, track } from '../target.js';
import type { Workspace } from '../workspace.js';
import { waitForChoice } from './waiting.js';

/**
 * For a branch that the remote does not have. Null when it is merely new there. One that has gone may have been renamed,
 * or deleted to purge it, so it is not made again unasked.
 */
export async function afterBranchWent(workspace: Workspace, remote: Remote, target: Target): Promise<Target | null> {
  const [last, ours] = await Promise.all([remote.lastTip(), commitOf(workspace.top, 'HEAD')]);
  if (last === null || ours === null) return null;
  const successor = await successorOf(workspace, target);
  if (successor) {
    new Remote(workspace, successor.source).takeOverFrom(remote, last);
    await track(workspace, successor);
    return successor;
  }
  if (remote.hasMoved()) return null;
  return waitForChoice(
    workspace,
    { before: ours },
    `${remote.name} no longer has the branch ${branchName(target.source.ref)}, so nothing was pushed. Your work is committed here.`,
    'Switch to another branch, or run `cairn sync --put-back` to make this one there again, with all its history.',
  );
}
