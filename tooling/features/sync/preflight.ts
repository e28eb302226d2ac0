import { CairnError } from '../../core/errors.js';
import { type Repository, unfinishedCommand } from '../../core/git/repository.js';
import { gitOrNull } from '../../core/git/run.js';

export interface Upstream {
  remote: string;
  /** The branch's full name on the remote. */
  ref: string;
  /** The branch already tracks it. */
  isSet: boolean;
}

export interface SyncTarget {
  branch: string;
  upstream: Upstream | null;
}

/** Finds what to sync with, or says what the person must settle first. */
export async function preflight(repository: Repository): Promise<SyncTarget> {
  const { top } = repository;
  const command = unfinishedCommand(repository);
  if (command) {
    const remedy = `Finish it with \`git ${command} --continue\` or drop it with \`git ${command} --abort\`, then sync again.`;
    throw new CairnError('git-in-progress', `A git ${command} is in progress. ${remedy}`);
  }
  const [head, identity, remotes] = await Promise.all([
    gitOrNull(top, ['symbolic-ref', '--quiet', 'HEAD']),
    gitOrNull(top, ['var', 'GIT_COMMITTER_IDENT']),
    gitOrNull(top, ['remote']),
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
  const branch = head.replace(/^refs\/heads\//, '');
  const [remote, ref] = await Promise.all(
    ['remote', 'merge'].map((key) => gitOrNull(top, ['config', `branch.${branch}.${key}`])),
  );
  if (remote && ref) return { branch, upstream: { remote, ref, isSet: true } };
  const names = remotes ? remotes.split('\n') : [];
  const chosen = names.length === 1 ? names[0] : names.find((name) => name === 'origin');
  return { branch, upstream: chosen ? { remote: chosen, ref: head, isSet: false } : null };
}
