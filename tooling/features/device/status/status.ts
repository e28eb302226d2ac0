import * as z from 'zod';
import { refreshField } from '../../../core/fields.js';
import { gitClient } from '../../../core/git/client.js';
import { hasHooks } from '../../../core/git/hooks.js';
import { findRepository, inVault, pathspec, type Repository } from '../../../core/git/repository.js';
import { countNotes, storedProblems } from '../../../core/index/catalog.js';
import { liveWatcher } from '../../../core/index/presence.js';
import { defineOperation } from '../../../core/operation.js';
import { listConflicts, SyncState } from '../../sync/index.js';

export interface GitStatus {
  /** Null on a detached head. */
  branch: string | null;
  upstream: string | null;
  /** Commits, as of the last fetch. */
  ahead: number;
  behind: number;
  uncommitted: string[];
  hooks: boolean;
  /** Why sync merges nothing until the person chooses. */
  waiting: string | null;
  /** Files that are neither updated nor pushed, and why. */
  apart: { path: string; reason: string }[];
}

export interface VaultStatus {
  vault: string;
  notes: number;
  /** How many problems indexing found. */
  problems: number;
  /** How many sync conflicts are open. */
  conflicts: number;
  /** The process id of a running watcher. */
  watcher: number | null;
  /** Null outside a git repository. */
  git: GitStatus | null;
}

export const vaultStatus = defineOperation(
  z.strictObject({ refresh: refreshField }),
  async (vault, { refresh }): Promise<VaultStatus> => {
    const repository = findRepository(vault.root);
    const [counts, git] = await Promise.all([
      vault.index.read((db) => ({ notes: countNotes(db), problems: storedProblems(db).length }), { refresh }),
      repository && gitStatus(repository),
    ]);
    const { conflicts } = await listConflicts(vault, { refresh: false });
    return { vault: vault.root, ...counts, conflicts: conflicts.length, watcher: liveWatcher(vault.root), git };
  },
);

async function gitStatus(repository: Repository): Promise<GitStatus> {
  // Without optional locks, asking never gets in the way of a commit.
  const status = await gitClient(repository.top, { GIT_OPTIONAL_LOCKS: '0' }).status(['--', pathspec(repository)]);
  const { waiting, apart } = new SyncState(repository).values;
  return {
    waiting,
    apart: apart.map(({ path, reason }) => ({ path: inVault(repository, path) ?? path, reason })),
    branch: status.detached ? null : status.current,
    upstream: status.tracking,
    ahead: status.ahead,
    behind: status.behind,
    uncommitted: status.files.flatMap((file) => inVault(repository, file.path) ?? []),
    hooks: await hasHooks(repository),
  };
}
