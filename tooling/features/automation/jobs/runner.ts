// Takes a job from its time to its end, one recorded step at a time. Any process may take the next step.

import { type BulkheadPolicy, bulkhead, isBrokenCircuitError } from 'cockatiel';
import { CairnError, messageOf } from '../../../core/errors.js';
import { isRunning } from '../../../core/processes.js';
import type { Vault } from '../../../core/vault/vault.js';
import { showApproval } from '../../governance/approvals/index.js';
import { readJob } from './catalog.js';
import { type Job, PERSON } from './definition.js';
import { finish, isSameRun, record } from './finish.js';
import { isFinalError, perform } from './perform.js';
import { requireJobPermission, workingFolderOf } from './permission.js';
import { holds, type Place } from './probe.js';
import { Breakers, COOL_DOWN_MS } from './resilience.js';
import { jobSettings } from './settings.js';
import {
  changeState,
  dependencies,
  type JobWithState,
  jobsWithState,
  type Run,
  stateOf,
  states,
  withState,
} from './state.js';

/** A time counts as missed when it is this long ago. */
const LATE_MS = 60_000;
const MAX_MADE_UP = 100;
const PROBES_AT_ONCE = 8;
const APPROVAL_POLL_MS = 1000;
/** Further off than any retry. Such a time is left from before the clock was set back. */
const LONGEST_REST_MS = 301_000;

/** When the job next needs a step. */
export function dueAt(
  { job, state: { run, next, hold, isRequested }, isLive }: JobWithState,
  all?: Map<string, JobWithState>,
): number {
  if (run?.phase === 'running') {
    const isAlive = run.pid !== process.pid && isRunning(run.pid ?? 0);
    // The number of a dead process may have been given to another.
    return isAlive ? run.wake + job.timeout + LATE_MS : 0;
  }
  if (!isLive || hold) return Number.POSITIVE_INFINITY;
  if (run?.phase === 'blocked') {
    const { waitsFor, lost } = all ? dependencies(job, all) : { waitsFor: 'unknown', lost: undefined };
    return waitsFor && !lost ? Number.POSITIVE_INFINITY : 0;
  }
  if (run) return run.wake - Date.now() > Math.max(job.poll, LONGEST_REST_MS) ? 0 : run.wake;
  return isRequested ? 0 : (next ?? Number.POSITIVE_INFINITY);
}

export class JobRunner {
  private readonly breakers = new Breakers();
  private readonly probes = bulkhead(PROBES_AT_ONCE, Number.POSITIVE_INFINITY);
  private workers: BulkheadPolicy | undefined;

  constructor(private readonly vault: Vault) {}

  /** Takes every step that is due. It must not be called again for a job before it has returned. */
  async advance(job: Job, signal: AbortSignal): Promise<void> {
    const current = this.current(job);
    if (!current || dueAt(current, job.after.length > 0 ? jobsWithState(this.vault.root) : new Map()) > Date.now())
      return;
    let run = current.state.run ?? this.begin(job);
    if (!run) return;
    if (run.phase === 'running')
      return finish(this.vault, job, run, 'interrupted', 'Its process ended before it did.', { mayRetry: true });
    const started = run;
    const place = {
      vault: this.vault,
      cwd: workingFolderOf(this.vault, job),
      actor: job.owner === PERSON ? `job ${job.name}` : job.owner,
      signal,
    };
    try {
      for (const step of [this.afterOthers, this.withPermission, this.onceItHolds]) {
        const { wait, ...more } = await step.call(this, job, run, place);
        run = { ...run, ...more };
        if (wait !== undefined) return void this.replace(job, started, { ...run, wake: Date.now() + wait });
      }
      const ready = run;
      this.workers ??= bulkhead(jobSettings(this.vault).workers, Number.POSITIVE_INFINITY);
      await this.workers.execute(() => this.attempt(job, started, ready, place));
    } catch (error) {
      if (!signal.aborted) finish(this.vault, job, started, 'failed', messageOf(error));
    }
  }

  /** Undefined once the note says something else. */
  private current(job: Job): JobWithState | undefined {
    const now = readJob(this.vault.root, job.path);
    return now && 'hash' in now && now.hash === job.hash ? withState(this.vault.root, job) : undefined;
  }

  private begin(job: Job): Run | undefined {
    const now = Date.now();
    const begun = [] as Run[];
    let skipped: number | undefined;
    // This need not reach the disk yet: if it is lost, the job is due again and has not run.
    states(this.vault.root, false).update([job.name], (stored) => {
      const state = stateOf(job, stored);
      const { next: due, made, madeUp = 0 } = state;
      const isDue = due !== null && due <= now;
      if (state.run || !(isDue || state.isRequested)) return state;
      const makesUp = isDue && job.missed === 'all' && madeUp + 1 < MAX_MADE_UP;
      const next = !isDue
        ? due
        : job.schedule.kind === 'repeating'
          ? job.schedule.after(makesUp ? due : now, made)
          : null;
      if (isDue && job.missed === 'skip' && now - due > LATE_MS) {
        skipped = due;
        return { ...state, next, ...(next === null && { last: 'skipped', runs: state.runs + 1 }) };
      }
      begun.push({ due: isDue ? due : now, attempt: 1, phase: 'waiting', wake: now });
      return {
        ...state,
        next,
        run: begun[0],
        isRequested: false,
        madeUp: next !== null && next <= now ? madeUp + 1 : 0,
      };
    });
    if (skipped) record(this.vault, job, { due: skipped, attempt: 0, started: now }, 'skipped', 'Its time was missed.');
    return begun[0];
  }

  /** False when another process has moved the run on, or the person has stopped it. */
  private replace(job: Job, before: Run, after: Run): boolean {
    let isReplaced = false;
    changeState(this.vault.root, job, (state) => {
      isReplaced = isSameRun(state.run, before) && !(state.hold && after.phase === 'running');
      return isReplaced ? { ...state, run: after } : state;
    });
    return isReplaced;
  }

  private async afterOthers(job: Job): Promise<Partial<Run> & { wait?: number }> {
    const { waitsFor, lost } = job.after.length > 0 ? dependencies(job, jobsWithState(this.vault.root)) : {};
    if (lost)
      throw new CairnError(
        'failed',
        `It comes after ${lost}, which has not succeeded on this device and will not run again.`,
      );
    return waitsFor
      ? { wait: 0, phase: 'blocked', note: `waits for ${waitsFor}` }
      : { phase: 'waiting', note: undefined };
  }

  /** The policy may have changed since the last step, so it is asked at each. */
  private async withPermission(job: Job, { approval, isAllowed }: Run): Promise<Partial<Run> & { wait?: number }> {
    const waiting = (id: string): Partial<Run> & { wait: number } => ({
      wait: APPROVAL_POLL_MS,
      approval: id,
      note: `waits for approval ${id}`,
    });
    const { state = 'approved' } = approval ? await showApproval(this.vault, { id: approval }) : {};
    if (approval && state === 'pending') return waiting(approval);
    if (state !== 'approved') throw new CairnError('denied', `Its request ${approval} ended as: ${state}.`);
    const hasConsent = isAllowed || withState(this.vault.root, job).state.consent === job.hash;
    try {
      const wasAsked = await requireJobPermission(
        this.vault,
        job,
        { name: `job ${job.name}` },
        { shown: job.trustable.content, hasConsent },
      );
      return { approval: undefined, isAllowed: wasAsked };
    } catch (error) {
      if (error instanceof CairnError && 'approval' in error.data) return waiting(String(error.data.approval));
      throw error;
    }
  }

  private async onceItHolds(
    job: Job,
    { task, waitingSince = Date.now() }: Run,
    place: Place,
  ): Promise<Partial<Run> & { wait?: number }> {
    const { condition, until = '', on_timeout = job.fallback ? 'fallback' : 'fail' } = job;
    if (task || !condition) return { task: task ?? 'do' };
    const answer = await this.probes
      .execute(() => this.breakers.through(until, () => holds(condition, place)))
      .catch(messageOf);
    if (answer === true) return { task: 'do' };
    const note = `waits for ${until}${answer ? ` (${answer})` : ''}`;
    const left = waitingSince + job.wait_timeout - Date.now();
    if (left > 0) return { wait: Math.min(job.poll, left), waitingSince, note };
    if (on_timeout === 'fail') throw new CairnError('timeout', `It timed out. It still ${note}.`);
    return { task: on_timeout === 'fire' ? 'do' : 'fallback' };
  }

  private async attempt(job: Job, before: Run, ready: Run, place: Place): Promise<void> {
    if (place.signal?.aborted || !this.current(job)?.isLive) return;
    const task = (ready.task === 'fallback' && job.fallbackTask) || job.task;
    const run: Run = { ...ready, phase: 'running', pid: process.pid, wake: Date.now() };
    const work = async (): Promise<string | null> =>
      this.replace(job, before, run)
        ? perform(task, job, `${job.name}@${new Date(run.due).toISOString()}`, place)
        : null;
    const dependsOn =
      task.kind === 'webhook' ? task.url.split('/', 3).join('/') : task.kind === 'prompt' ? task.kind : job.name;
    const result = await this.breakers.through(dependsOn, work).catch((error: unknown) => ({ error }));
    if (typeof result === 'string') finish(this.vault, job, run, 'succeeded', result);
    if (typeof result === 'string' || result === null) return;
    if (isBrokenCircuitError(result.error))
      return void this.replace(job, before, {
        ...ready,
        wake: Date.now() + COOL_DOWN_MS,
        note: `rests, since ${dependsOn} keeps failing`,
      });
    const isCancelled = withState(this.vault.root, job).state.hold === 'cancelled';
    const outcome = isCancelled ? 'cancelled' : place.signal?.aborted ? 'interrupted' : 'failed';
    finish(this.vault, job, run, outcome, messageOf(result.error), { mayRetry: !isFinalError(result.error) });
  }
}
