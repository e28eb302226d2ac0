import { commitOf } from '../../core/git/objects.js';
import type { Repository } from '../../core/git/repository.js';
import { gitOrNull } from '../../core/git/run.js';
import type { Problem } from '../../core/problem.js';
import { catchUp, recoverIndex } from './checkout/checkout.js';
import { apartProblems } from './commit/not-synced.js';
import { Remote } from './remote.js';
import { branchName } from './target.js';
import { withWorkspace } from './workspace.js';

/**
 * Notes where a clone stands, so that its first sync can tell what has been taken away since. Finishes a checkout that
 * git gave up, and returns the files that still cannot be written.
 */
export function prepareForSync(repository: Repository): Promise<Problem[]> {
  return withWorkspace(repository, false, async (workspace) => {
    const { top, config, state } = workspace;
    if (state.values.head !== null) return apartProblems(workspace);
    await recoverIndex(workspace);
    await catchUp(workspace);
    const branch = branchName((await gitOrNull(top, ['symbolic-ref', '--quiet', 'HEAD'])) ?? '');
    const [remote, ref] = ['remote', 'merge'].map((key) => config.get(`branch.${branch}.${key}`));
    const upstream = await commitOf(top, '@{upstream}');
    if (remote && ref && upstream) new Remote(workspace, { remote, ref }).remember(upstream);
    state.update({ head: await commitOf(top, 'HEAD') });
    return apartProblems(workspace);
  });
}
