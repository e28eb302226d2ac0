import { CairnError } from '../../core/errors.js';
import { type Repository, unfinishedCommand } from '../../core/git/repository.js';
import { gitOrNull } from '../../core/git/run.js';
import { branchName } from './target.js';

/** Returns the branch, or says what the person must settle first. */
export async function preflight(repository: Repository): Promise<string> {
  const { top } = repository;
  const command = unfinishedCommand(repository);
  if (command) {
    const remedy = `Finish it with \`git ${command} --continue\` or drop it with \`git ${command} --abort\`, then sync again.`;
    throw new CairnError('git-in-progress', `A git ${command} is in progress. ${remedy}`);
  }
  const [head, identity] = await Promise.all([
    gitOrNull(top, ['symbolic-ref', '--quiet', 'HEAD']),
    gitOrNull(top, ['var', 'GIT_COMMITTER_IDENT']),
  ]);
  if (head === null) {
    throw new CairnError(
      'detached-head',
      'No branch is checked out (detached HEAD). Run `git switch BRANCH`, then sync again.',
    );
  }
  if (identity === null) {
    const remedy =
      'Run `git config --global user.name "Your Name"` and `git config --global user.email you@example.com`.';
    throw new CairnError('no-identity', `git does not know who you are. ${remedy}`);
  }
  return branchName(head);
}
