import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { type Backoff, backoffMs } from '../../core/backoff.js';
import { CairnError } from '../../core/errors.js';
import { renewHooks } from '../../core/git/hooks.js';
import { commitOf } from '../../core/git/objects.js';
import { inVault, requireRepository } from '../../core/git/repository.js';
import { IGNORE_FILE } from '../../core/git/rules.js';
import { defineOperation } from '../../core/operation.js';
import { hasErrors, type Problem } from '../../core/problem.js';
import { canReadSettings } from '../../core/settings/settings.js';
import { nameOf, SETTINGS_FILE, type VaultPath } from '../../core/vault/paths.js';
import { type Vault, withUsableSettings } from '../../core/vault/vault.js';
import { type Choice, putBack, receive } from './arrival/receive.js';
import { type CheckedOut, catchUp, resumeCheckout } from './checkout/checkout.js';
import { commitVault } from './commit/commit.js';
import { notSynced } from './commit/not-synced.js';
import { send } from './outgoing/send.js';
import { preflight } from './preflight.js';
import { Remote } from './remote.js';
import { brokenSettings } from './settings-in-force.js';
import { findTarget, remoteOf, type Target, track } from './target.js';
import { type Workspace, withWorkspace } from './workspace.js';

export interface SyncReport {
  committed: boolean;
  pulled: boolean;
  pushed: boolean;
  /** Files in which this sync had to keep two versions. */
  conflicts: string[];
  /** Why files were held back. Everything else was synced. */
  problems: Problem[];
  /** What else the person should know, such as that much was deleted or the remote's history was rewritten. */
  notices: string[];
  /** Null when the repository has none, and the commit stays on this device. */
  remote: string | null;
}

const PUSH_ATTEMPTS = 8;
const PUSH_RETRY: Backoff = { firstMs: 100, maxMs: 2500, jitter: 1 };

const input = z
  .strictObject({
    unattended: z
      .boolean()
      .default(false)
      .describe('Never ask for a password, give up on a silent remote, and wait at a large deletion'),
    accept: z.boolean().default(false).describe('Take the arriving change that a sync is waiting at'),
    putBack: z.boolean().default(false).describe('Undo the last large deletion or rewriting of the remote'),
    remake: z.boolean().default(false).describe('Make unpushed commits again without the files that may not be pushed'),
  })
  .refine(({ accept, putBack: undo }) => !(accept && undo), 'accept and putBack are opposite answers; give one');

export const syncVault = defineOperation(input, (vault, options): Promise<SyncReport> => {
  const usable = withUsableSettings(vault);
  // Refuses a newer format.
  usable.settings();
  return withWorkspace(requireRepository(vault.root), options.unattended, (workspace) =>
    new Sync(usable, workspace, options).run(),
  );
});

class Sync {
  private readonly report: SyncReport = {
    committed: false,
    pulled: false,
    pushed: false,
    conflicts: [],
    problems: [],
    notices: [],
    remote: null,
  };
  private readonly arrived = new Set<VaultPath>();
  private readonly committedHere = new Set<string>();
  private readonly madeEarlier: ReadonlySet<string>;
  private choice: Choice;
  private changedPolicy = false;

  constructor(
    private readonly vault: Vault,
    private readonly workspace: Workspace,
    private readonly options: z.output<typeof input>,
  ) {
    this.choice = options.putBack ? 'put-back' : options.accept ? 'accept' : undefined;
    this.madeEarlier = new Set(workspace.state.values.own);
  }

  async run(): Promise<SyncReport> {
    const { workspace, report } = this;
    const branch = await preflight(workspace);
    report.remote = remoteOf(workspace.config, branch);
    try {
      await renewHooks(workspace, workspace.config);
      this.note(await resumeCheckout(workspace));
      this.note(await catchUp(workspace));
      // A hook of the person's, or a signing key, may refuse the commit. What others have pushed still arrives.
      const failure = await this.commit().catch((error: unknown) =>
        error instanceof CairnError && error.code === 'git-failed' ? error : Promise.reject(error),
      );
      if (this.choice === 'put-back') await this.putBack();
      if (report.remote !== null) await this.share(branch, report.remote);
      if (failure) throw failure;
    } catch (error) {
      await this.finish().catch(() => {});
      throw error instanceof CairnError
        ? new CairnError(error.code, [...report.notices, error.message].join('\n'), report)
        : error;
    }
    return this.finish();
  }

  private async commit(known: readonly Problem[] = []): Promise<undefined> {
    const { commit, problems, changedPolicy } = await commitVault(this.vault, this.workspace, known);
    if (commit) this.committedHere.add(commit);
    this.changedPolicy ||= changedPolicy;
    Object.assign(this.report, { committed: this.report.committed || commit !== null, problems });
    return undefined;
  }

  private async putBack(): Promise<void> {
    const { state } = this.workspace;
    this.note(await putBack(this.workspace));
    // The answer was about those files, and must not also undo a purge that has come since.
    if (state.values.loss?.paths) this.choice = undefined;
  }

  private async share(branch: string, remote: string): Promise<void> {
    const target = await findTarget(this.workspace, branch, remote);
    if (target.branch !== branch)
      this.report.notices.push(
        `The default branch of ${remote} is ${target.branch}, so your branch ${branch} has been renamed to join it.`,
      );
    await this.exchange(target);
    // A file that only the old policy blocked can follow once the new policy has been pushed.
    if (this.changedPolicy && hasErrors(this.report.problems)) {
      await this.commit();
      await this.exchange(target);
    }
    if (target.isNew) await track(this.workspace, target);
    if (this.options.putBack) this.workspace.state.update({ loss: null });
  }

  /** Fetches, merges and pushes, and tries again when another device pushed in between. */
  private async exchange({ source, destination }: Target): Promise<void> {
    const { workspace, report } = this;
    const from = new Remote(workspace, source);
    const isApart =
      typeof destination !== 'string' && (destination.remote !== source.remote || destination.ref !== source.ref);
    const to = isApart ? new Remote(workspace, destination) : from;
    if (isApart) await this.pull(from);
    for (let attempt = 1; attempt <= PUSH_ATTEMPTS; attempt++) {
      const theirs = await this.pull(to);
      if (typeof destination === 'string') {
        if (theirs === (await commitOf(workspace.top, 'HEAD'))) return;
        throw new CairnError('blocked', `Your work is committed here, but nothing was pushed: ${destination}`);
      }
      const result = await send(workspace, to, theirs, {
        // A merge may bring a stricter policy, and a file that a note links to may have been held back.
        checked: (commit) => this.committedHere.has(commit) && !report.pulled && !hasErrors(report.problems),
        isFresh: (commit) => !this.madeEarlier.has(commit) && workspace.state.values.own.includes(commit),
        commit: (known) => this.commit(known),
        tell: (notice) => report.notices.push(notice),
        mayRemake: this.options.remake,
      });
      report.pushed ||= result === 'pushed';
      // All that was committed may have been taken out again.
      report.committed &&= report.pushed || result !== 'nothing';
      if (result !== 'overtaken') return;
      await sleep(backoffMs(attempt, PUSH_RETRY));
    }
    throw new CairnError(
      'busy',
      `${to.name} kept changing, or its branch is locked. Your work is committed here; sync again.`,
    );
  }

  /** Returns the remote's commit. */
  private async pull(remote: Remote): Promise<string | null> {
    const theirs = await remote.fetch();
    if (theirs) this.note(await receive(this.workspace, remote, theirs, this.choice));
    if (theirs) remote.remember(theirs);
    this.workspace.state.update({ waiting: null });
    return theirs;
  }

  private note(result: CheckedOut | null): void {
    if (!result) return;
    const { report, workspace } = this;
    for (const path of result.paths.flatMap((one) => inVault(workspace, one) ?? [])) this.arrived.add(path);
    report.pulled = true;
    report.conflicts = [
      ...new Set([...report.conflicts, ...result.conflicts.map((path) => inVault(workspace, path) ?? path)]),
    ];
    report.notices.push(...result.notices);
  }

  private async finish(): Promise<SyncReport> {
    const { vault, workspace, report, arrived } = this;
    const apart = workspace.state.values.apart.map(({ path, reason }) => notSynced(workspace, path, reason));
    const others = [...apart, ...(await brokenSettings(vault.root))];
    report.problems.push(...others.filter(({ path }) => !report.problems.some((problem) => problem.path === path)));
    const changesRules = [...arrived].some((path) => path === SETTINGS_FILE || nameOf(path) === IGNORE_FILE);
    if (arrived.size > 0 && canReadSettings(vault.root))
      await vault.index.refresh(changesRules ? {} : { paths: [...arrived] });
    return report;
  }
}
