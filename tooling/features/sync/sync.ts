import * as z from 'zod';
import { CairnError, messageOf } from '../../core/errors.js';
import { gitClient } from '../../core/git/client.js';
import { inVault, pathspec, type Repository, requireRepository, unfinishedCommand } from '../../core/git/repository.js';
import { git, gitOrNull, nulFields } from '../../core/git/run.js';
import { defineOperation } from '../../core/operation.js';
import { plural } from '../../core/text/lines.js';
import { withLock } from '../../core/vault/lock.js';
import { preflight, type Upstream } from './preflight.js';

export interface SyncReport {
  committed: boolean;
  pulled: boolean;
  pushed: boolean;
  conflicts: string[];
  /** Null when the repository has none, and the commit stays on this device. */
  remote: string | null;
}

export const syncVault = defineOperation('sync', z.strictObject({}), (vault): Promise<SyncReport> => {
  const repository = requireRepository(vault.root);
  return withLock(vault.root, 'sync', async () => {
    const { upstream } = await preflight(repository);
    const committed = await commitVault(repository);
    const report: SyncReport = {
      committed,
      pulled: false,
      pushed: false,
      conflicts: [],
      remote: upstream?.remote ?? null,
    };
    if (!upstream) return report;
    const theirs = await fetchUpstream(repository, upstream, report);
    if (theirs) await merge(repository, theirs, report);
    if (report.pulled) await vault.index.refresh();
    await push(repository, upstream, theirs, report);
    return report;
  });
});

async function commitVault(repository: Repository): Promise<boolean> {
  const { top, prefix } = repository;
  await git(top, ['add', '--all', '--', pathspec(repository)]);
  const paths = nulFields(await git(top, ['diff', '--cached', '--name-only', '-z', '--', pathspec(repository)]));
  if (paths.length === 0) return false;
  const subject = paths.length === 1 ? paths[0]?.slice(prefix.length) : plural(paths.length, 'file');
  // Naming the folder leaves whatever is staged outside the vault as it is.
  await git(top, [
    'commit',
    '--quiet',
    '--message',
    `Update ${subject}`,
    ...(prefix ? ['--', pathspec(repository)] : []),
  ]);
  return true;
}

function remoteFailure(action: string, error: unknown, report: SyncReport): CairnError {
  return new CairnError(
    'remote-failed',
    `Could not ${action} ${report.remote}; your work is committed here.\n${messageOf(error).trim()}`,
    report,
  );
}

/** The remote branch's commit, or null when it does not exist yet. */
async function fetchUpstream(
  { top }: Repository,
  { remote, ref }: Upstream,
  report: SyncReport,
): Promise<string | null> {
  try {
    await gitClient(top).fetch(['--', remote, ref]);
  } catch (error) {
    if (messageOf(error).includes("couldn't find remote ref")) return null;
    throw remoteFailure('fetch from', error, report);
  }
  return git(top, ['rev-parse', 'FETCH_HEAD']);
}

async function merge(repository: Repository, theirs: string, report: SyncReport): Promise<void> {
  const { top } = repository;
  if ((await gitOrNull(top, ['merge-base', '--is-ancestor', theirs, 'HEAD'])) !== null) return;
  try {
    await git(top, [
      'merge',
      '--ff',
      '--no-edit',
      '--allow-unrelated-histories',
      '--message',
      'Merge changes from another device',
      theirs,
    ]);
    report.pulled = true;
  } catch (error) {
    const unmerged = nulFields(await git(top, ['diff', '--name-only', '--diff-filter=U', '-z']));
    if (unfinishedCommand(repository)) await git(top, ['merge', '--abort']);
    if (unmerged.length === 0) throw error;
    report.conflicts = unmerged.map((path) => inVault(repository, path) ?? path);
    const message = `Both devices changed ${report.conflicts.join(', ')}. Your version is committed here and the other is on ${report.remote}. Run \`git pull --no-rebase\`, resolve the conflict, commit, and sync again.`;
    throw new CairnError('conflict', message, report);
  }
}

async function push(
  { top }: Repository,
  { remote, ref, isSet }: Upstream,
  theirs: string | null,
  report: SyncReport,
): Promise<void> {
  const ours = await gitOrNull(top, ['rev-parse', '--verify', '--quiet', 'HEAD']);
  if (ours === null || (ours === theirs && isSet)) return;
  try {
    await gitClient(top).push(['--set-upstream', remote, `HEAD:${ref}`]);
    report.pushed = ours !== theirs;
  } catch (error) {
    throw remoteFailure('push to', error, report);
  }
}
