import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { type Backoff, backoffMs } from '../../core/backoff.js';
import { CairnError } from '../../core/errors.js';
import { renewHooks } from '../../core/git/hooks.js';
import { commitOf } from '../../core/git/objects.js';
import { inVault, requireRepository } from '../../core/git/repository.js';
import { ATTRIBUTES_FILE, IGNORE_FILE } from '../../core/git/rules.js';
import { defineOperation } from '../../core/operation.js';
import { hasErrors, type Problem } from '../../core/problem.js';
import { canReadSettings } from '../../core/settings/settings.js';
import { nameOf, SETTINGS_FILE, type VaultPath } from '../../core/vault/paths.js';
import { ACTOR_VARIABLE, requirePerson } from '../../core/vault/person.js';
import { type Vault, withUsableSettings } from '../../core/vault/vault.js';
import { afterBranchWent } from './arrival/gone-branch.js';
import { reviewPulledRules } from './arrival/pulled-by-git.js';
import { type Choice, putBack, receive } from './arrival/receive.js';
import { type CheckedOut, catchUp, recoverIndex, resumeCheckout } from './checkout/checkout.js';
import { commitVault } from './commit/commit.js';
import { apartProblems } from './commit/not-synced.js';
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
  /** Where the push went, when git's settings send it to another remote than that. */
  pushedTo?: string;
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
  if (options.accept || options.putBack || options.remake) requirePerson('answer a sync');
  const unattended = options.unattended || Boolean(process.env[ACTOR_VARIABLE]);
  return withWorkspace(requireRepository(vault.root), unattended, (workspace) =>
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
  private readonly choice: Choice;
  private changedPolicy = false;

  constructor(
    private readonly vault: Vault,
    private readonly workspace: Workspace,
    private readonly options: z.output<typeof input>,
  ) {
    this.choice = { accept: options.accept, putBack: options.putBack ? workspace.state.values.loss : null };
    if (options.putBack && !this.choice.putBack)
      throw new CairnError(
        'not-found',
        'No sync has told of a deletion or a rewritten history, so there is nothing to put back.',
      );
    this.madeEarlier = new Set(workspace.state.values.own);
  }

  async run(): Promise<SyncReport> {
    const { workspace, report } = this;
    const branch = await preflight(workspace);
    report.remote = remoteOf(workspace.config, branch);
    try {
      await renewHooks(workspace, workspace.config);
      this.note(await resumeCheckout(workspace));
      await recoverIndex(workspace);
      this.note(await catchUp(workspace));
      await this.reviewRules();
      // A hook of the person's, or a signing key, may refuse the commit. What others have pushed still arrives.
      const failure = await this.commit().catch((error: unknown) =>
        error instanceof CairnError && error.code === 'git-failed' ? error : Promise.reject(error),
      );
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
    if (commit) this.workspace.state.update({ head: commit });
    this.changedPolicy ||= changedPolicy;
    Object.assign(this.report, { committed: this.report.committed || commit !== null, problems });
    return undefined;
  }

  /** The rules that a commit goes by must be settled before it is made. */
  private async reviewRules(): Promise<void> {
    const { workspace, choice } = this;
    const isOfRules = choice.putBack?.paths?.some((path) => nameOf(path) === ATTRIBUTES_FILE);
    if (isOfRules) this.note(await putBack(workspace, choice.putBack));
    this.report.notices.push(...(await reviewPulledRules(workspace, choice.accept)));
    workspace.state.update({ head: await commitOf(workspace.top, 'HEAD') });
  }

  private async share(branch: string, remote: string): Promise<void> {
    const first = await findTarget(this.workspace, branch, remote);
    const target = await this.exchange(first);
    if (target.branch !== branch)
      this.report.notices.unshift(
        `The default branch of ${remote} is ${target.branch}, so your branch ${branch} has been renamed to join it.`,
      );
    // A file that only the old policy blocked can follow once the new policy has been pushed.
    if (this.changedPolicy && hasErrors(this.report.problems)) {
      await this.commit();
      await this.exchange(target);
    }
    if (target.isNew) await track(this.workspace, target);
    const { state } = this.workspace;
    if (state.values.loss === this.choice.putBack) state.update({ loss: null });
  }

  /** Fetches, merges and pushes, and tries again when another device pushed in between. Returns what it synced with in the end. */
  private async exchange(target: Target): Promise<Target> {
    const { source, destination } = target;
    const { workspace, report } = this;
    const from = new Remote(workspace, source);
    const isApart =
      typeof destination !== 'string' && (destination.remote !== source.remote || destination.ref !== source.ref);
    const to = isApart ? new Remote(workspace, destination) : from;
    if (isApart) await this.pull(from);
    for (let attempt = 1; attempt <= PUSH_ATTEMPTS; attempt++) {
      const theirs = await this.pull(to);
      const successor =
        theirs === null && !isApart && !this.choice.putBack ? await afterBranchWent(workspace, to, target) : null;
      if (successor) return this.exchange(successor);
      workspace.state.update({ waiting: null });
      this.note(await putBack(workspace, this.choice.putBack));
      if (typeof destination === 'string') {
        if (theirs === (await commitOf(workspace.top, 'HEAD'))) return target;
        throw new CairnError('blocked', `Your work is committed here, but nothing was pushed: ${destination}`);
      }
      const result = await send(workspace, to, theirs, {
        // A merge may bring a stricter policy, and a file that a note links to may have been held back.
        checked: (commit) => this.committedHere.has(commit) && !report.pulled && !hasErrors(report.problems),
        isFresh: (commit) => !this.madeEarlier.has(commit) && workspace.state.values.own.includes(commit),
        commit: (known) => this.commit(known),
        tell: (notice) => report.notices.push(notice),
        mayRemake: this.options.remake,
        mayRestore: this.choice.putBack !== null,
      });
      report.pushed ||= result === 'pushed';
      if (report.pushed && to.name !== report.remote) report.pushedTo = to.name;
      // All that was committed may have been taken out again.
      report.committed &&= report.pushed || result !== 'nothing';
      if (result !== 'overtaken') return target;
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
    const others = [...apartProblems(workspace), ...(await brokenSettings(vault.root))];
    report.problems.push(...others.filter(({ path }) => !report.problems.some((problem) => problem.path === path)));
    const changesRules = [...arrived].some((path) => path === SETTINGS_FILE || nameOf(path) === IGNORE_FILE);
    if (arrived.size > 0 && canReadSettings(vault.root))
      await vault.index.refresh(changesRules ? {} : { paths: [...arrived] });
    return report;
  }
}
