import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { type Backoff, backoffMs } from '../../core/backoff.js';
import { CairnError } from '../../core/errors.js';
import { whenUnlocked } from '../../core/git/index-lock.js';
import { commitOf, emptyTree, updateIndex } from '../../core/git/objects.js';
import { requireRepository } from '../../core/git/repository.js';
import { git, gitOrNull } from '../../core/git/run.js';
import { defineOperation } from '../../core/operation.js';
import { formatProblem, hasErrors, type Problem } from '../../core/problem.js';
import { nameOf, SETTINGS_FILE, type VaultPath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { checkCommits, listCommits, readPolicy } from '../notes/check/index.js';
import { type CheckedOut, checkOut, resumeCheckout } from './checkout.js';
import { commitVault } from './commit.js';
import { preflight } from './preflight.js';
import { Remote } from './remote.js';
import { type Workspace, withWorkspace } from './workspace.js';

export interface SyncReport {
  committed: boolean;
  pulled: boolean;
  pushed: boolean;
  /** Files in which this sync had to keep two versions. */
  conflicts: string[];
  /** Why files were held back. Everything else was synced. */
  problems: Problem[];
  /** Null when the repository has none, and the commit stays on this device. */
  remote: string | null;
}

const PUSH_ATTEMPTS = 8;
const PUSH_RETRY: Backoff = { firstMs: 100, maxMs: 2500, jitter: 1 };

export const syncVault = defineOperation(
  z.strictObject({
    unattended: z.boolean().default(false).describe('Never ask for a password, and give up on a silent remote'),
  }),
  (vault, { unattended }): Promise<SyncReport> =>
    withWorkspace(requireRepository(vault.root), (workspace) => new Sync(vault, workspace).run(unattended)),
);

class Sync {
  private readonly report: SyncReport = {
    committed: false,
    pulled: false,
    pushed: false,
    conflicts: [],
    problems: [],
    remote: null,
  };
  private readonly madeHere = new Set<string | null>();
  private readonly arrived = new Set<VaultPath>();

  constructor(
    private readonly vault: Vault,
    private readonly workspace: Workspace,
  ) {}

  async run(unattended: boolean): Promise<SyncReport> {
    const { branch, upstream } = await preflight(this.workspace);
    const remote = upstream && new Remote(this.workspace, upstream, unattended);
    this.report.remote = upstream?.remote ?? null;
    try {
      this.note(await resumeCheckout(this.workspace));
      // A file that only the old policy blocked can follow once the new policy has been pushed.
      if ((await this.round(remote)) && hasErrors(this.report.problems)) await this.round(remote);
      await remote?.track(branch);
    } catch (error) {
      throw error instanceof CairnError ? new CairnError(error.code, error.message, this.report) : error;
    }
    const changesRules = [...this.arrived].some((path) => path === SETTINGS_FILE || nameOf(path) === '.gitignore');
    if (this.arrived.size > 0) await this.vault.index.refresh(changesRules ? {} : { paths: [...this.arrived] });
    return this.report;
  }

  /** Returns whether it committed a change of policy. */
  private async round(remote: Remote | null): Promise<boolean> {
    const { commit, problems, changedPolicy } = await commitVault(this.vault, this.workspace);
    this.madeHere.add(commit);
    this.report.committed ||= commit !== null;
    this.report.problems = problems;
    for (let attempt = 1; remote && !(await this.exchange(remote)); attempt++) {
      if (attempt === PUSH_ATTEMPTS)
        throw new CairnError(
          'busy',
          `${this.report.remote} kept changing, or its branch is locked. Your work is committed here; sync again.`,
        );
      await sleep(backoffMs(attempt, PUSH_RETRY));
    }
    return changedPolicy;
  }

  /** Fetches, merges and pushes. Returns false when another device pushed in between. */
  private async exchange(remote: Remote): Promise<boolean> {
    const { top } = this.workspace;
    const [theirs, before] = await Promise.all([remote.fetch(), commitOf(top, 'HEAD')]);
    const merged = theirs ? await this.merge(before, theirs) : before;
    const isDoubtful = theirs !== null && (merged !== before || hasErrors(this.report.problems));
    const ours = merged && merged !== theirs ? await this.withinPolicy(merged, theirs, isDoubtful) : merged;
    if (ours === null || ours === theirs) return true;
    const isPushed = await remote.push(ours);
    this.report.pushed ||= isPushed;
    return isPushed;
  }

  /** The merge is complete as a commit before any file changes, so git is never left in the middle of one. */
  private async merge(ours: string | null, theirs: string): Promise<string> {
    const { top, scratch } = this.workspace;
    const base = ours && (ours === theirs ? ours : await gitOrNull(top, ['merge-base', ours, theirs]));
    if (ours && base === theirs) return ours;
    let merged = theirs;
    if (ours && base !== ours) {
      const { mergeTrees } = await import('./merge/tree.js');
      const { entries, conflicts } = await mergeTrees(this.workspace, base ?? (await emptyTree(top)), ours, theirs);
      const env = { GIT_INDEX_FILE: scratch(`merge-${theirs}`) };
      await git(top, ['read-tree', ours], { env });
      await updateIndex(top, entries, env.GIT_INDEX_FILE);
      const input = [
        'Merge changes from another device',
        '',
        ...conflicts.map((path) => `Kept both versions of ${path}`),
      ].join('\n');
      merged = await git(top, ['commit-tree', await git(top, ['write-tree'], { env }), '-p', ours, '-p', theirs], {
        input: `${input.trim()}\n`,
      });
      this.madeHere.add(merged);
      this.note({ paths: [], conflicts });
    }
    this.note(await checkOut(this.workspace, ours, merged));
    return merged;
  }

  private note(result: CheckedOut | null): void {
    if (!result) return;
    for (const path of result.paths) this.arrived.add(path);
    this.report.pulled = true;
    this.report.conflicts = [...new Set([...this.report.conflicts, ...result.conflicts])];
  }

  /**
   * The commit to push. Those made by hand may have passed no hook. This run's own are doubtful after a merge, which may
   * bring a stricter policy, and when a file that they link to was held back.
   */
  private async withinPolicy(
    ours: string,
    theirs: string | null,
    isDoubtful: boolean,
    known: Problem[] = [],
  ): Promise<string> {
    const { top, prefix } = this.workspace;
    const outgoing = await listCommits(top, ours, '--not', ...(theirs ? [theirs] : []));
    const others = outgoing.filter((commit) => !this.madeHere.has(commit));
    const problems = await checkCommits(top, prefix, readPolicy(this.vault.root), isDoubtful ? outgoing : others, ours);
    if (problems.length === 0) return ours;
    const isNews = problems.some(({ path }) => !known.some((problem) => problem.path === path));
    if (theirs && others.length === 0 && isNews) {
      // The files on disk hold all that these commits do, so they can be made again without the blocked ones.
      await whenUnlocked(() => git(top, ['update-ref', '-m', 'cairn sync', 'HEAD', theirs, ours]));
      const blocked = [...known, ...problems];
      const again = await commitVault(this.vault, this.workspace, blocked);
      this.madeHere.add(again.commit);
      Object.assign(this.report, { committed: again.commit !== null, problems: again.problems });
      return again.commit ? this.withinPolicy(again.commit, theirs, true, blocked) : theirs;
    }
    const undo = theirs ? `git reset --soft ${theirs.slice(0, 10)}` : 'git update-ref -d HEAD';
    const remedy = `Run \`${undo}\`, which undoes the commits that are not pushed and keeps your files, then sync again.`;
    throw new CairnError(
      'blocked',
      ['Nothing was pushed, because an earlier commit breaks the policy.', ...problems.map(formatProblem), remedy].join(
        '\n',
      ),
    );
  }
}
