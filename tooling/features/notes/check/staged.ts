import { type Change, parseRawDiff, RAW_DIFF } from '../../../core/git/changes.js';
import { pathspec, type Repository } from '../../../core/git/repository.js';
import { git } from '../../../core/git/run.js';
import type { Problem } from '../../../core/problem.js';
import { canReadSettings } from '../../../core/settings/settings.js';
import { IgnoreRules } from '../../../core/vault/ignore-rules.js';
import type { Vault } from '../../../core/vault/vault.js';
import { subjectsOf } from './git-subjects.js';
import { type Bench, judge } from './judge.js';

export async function stagedChanges(repository: Repository): Promise<Change[]> {
  return parseRawDiff(await git(repository.top, ['diff', '--cached', ...RAW_DIFF, '--', pathspec(repository)]));
}

/** Judges the bytes in git's index, which may differ from those on disk. */
export function checkChanges(
  vault: Vault,
  { top, prefix }: Repository,
  changes: readonly Change[],
  bench: Omit<Bench, 'withIndex'>,
): Promise<Problem[]> {
  const rules = new IgnoreRules(vault.root, vault.settings().ignore);
  // The index cannot be brought up to date while cairn.yaml is broken, and a sync must go on to fetch the repair.
  const canRefresh = canReadSettings(vault.root);
  return judge(
    subjectsOf(top, prefix, changes, (path) => rules.ignores(path, false)),
    // Looking at every file would triple the time of a commit, which a warning is not worth.
    { ...bench, withIndex: (query, exact) => vault.index.read(query, { refresh: exact && canRefresh }) },
  );
}
