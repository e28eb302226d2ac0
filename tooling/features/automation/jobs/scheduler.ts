import { messageOf } from '../../../core/errors.js';
import type { Vault } from '../../../core/vault/vault.js';
import { readJobs } from './catalog.js';
import type { Job } from './definition.js';
import { wakeParked } from './parked.js';
import { dueAt, JobRunner } from './runner.js';
import { jobsWithState, stateOf, states, withState } from './state.js';

export interface SchedulerOptions {
  onError: (error: unknown) => void;
  onChange?: () => void;
}

/** How soon it sees what another process has changed, or that the clock has jumped: after a recent change, and at rest. */
const LOOK_MS = 250;
const RESTING_LOOK_MS = 1000;
const RESTS_AFTER_MS = 5000;
const GRACE_MS = 5000;
const REST_AFTER_ERROR_MS = 5000;

/** Runs this device's jobs when they are due. While nothing changes it reads neither notes nor states. */
export class Scheduler {
  private readonly runner: JobRunner;
  private agenda = new Map<string, { job: Job; due: number }>();
  private readonly active = new Map<string, { stop: AbortController; done: Promise<void> }>();
  private readonly told = new Set<string>();
  private seen: { others: number; own: number; jobs: Job[] } | undefined;
  private lastChange = performance.now();
  private lastLook = Number.NEGATIVE_INFINITY;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly vault: Vault,
    private readonly options: SchedulerOptions,
  ) {
    this.runner = new JobRunner(vault);
  }

  start(): void {
    const interval =
      performance.now() - this.lastChange < RESTS_AFTER_MS || this.active.size > 0 ? LOOK_MS : RESTING_LOOK_MS;
    let pause = interval;
    try {
      if (performance.now() - this.lastLook >= interval - 10) this.look();
      const untilDue = this.startDue() - Date.now();
      pause = Math.min(untilDue, this.lastLook + (this.active.size > 0 ? LOOK_MS : interval) - performance.now());
    } catch (error) {
      this.tell(error);
    }
    this.wakeIn(pause);
  }

  /** Call this when notes have changed. */
  noticeChange(): void {
    const wasResting = performance.now() - this.lastChange >= RESTS_AFTER_MS;
    this.seen = undefined;
    this.lastChange = performance.now();
    if (this.timer && wasResting) this.wakeIn(0);
  }

  /** Does all that is due by the clock, and returns once nothing is. */
  async catchUp(): Promise<void> {
    do {
      await this.idle();
      this.noticeChange();
      this.look();
      this.startDue();
    } while (this.active.size > 0);
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    const limit = setTimeout(() => [...this.active.values()].map(({ stop }) => stop.abort()), GRACE_MS);
    await this.idle();
    clearTimeout(limit);
  }

  private wakeIn(pause: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.start(), Math.max(1, pause));
  }

  private idle(): Promise<unknown> {
    return Promise.all([...this.active.values()].map(({ done }) => done));
  }

  private tell(problem: unknown): void {
    if (!this.told.has(messageOf(problem))) this.options.onError(problem);
    this.told.add(messageOf(problem));
  }

  private look(): void {
    const { root } = this.vault;
    this.lastLook = performance.now();
    const version = states(root).version();
    const known = version.others === this.seen?.others ? this.seen : undefined;
    if (version.own === known?.own) return;
    this.lastChange = this.lastLook;
    // The steps that this process takes change no note.
    const { jobs, broken } = known ? { jobs: known.jobs, broken: [] } : readJobs(root);
    for (const { name, problem } of broken) this.tell(`The job ${name} is skipped: ${problem}`);
    const all = jobsWithState(root, jobs);
    // From here on its times are counted, and can be missed.
    const fresh = [...all.values()].filter(({ isLive, isStored }) => isLive && !isStored);
    states(root).update(
      fresh.map(({ job }) => job.name),
      (stored, name) => stateOf(all.get(name)?.job as Job, stored),
    );
    this.agenda = new Map([...all].map(([name, current]) => [name, { job: current.job, due: dueAt(current, all) }]));
    for (const [name, { stop }] of this.active) if (all.get(name)?.state.hold === 'cancelled') stop.abort();
    wakeParked(this.vault, all, (error) => this.tell(error));
    if (this.seen !== undefined && jobs.length > 0) this.options.onChange?.();
    this.seen = { ...version, jobs };
  }

  /** Returns when the next is due. */
  private startDue(): number {
    const now = Date.now();
    let earliest = Number.POSITIVE_INFINITY;
    for (const [name, { job, due }] of this.agenda) {
      if (this.active.has(name)) continue;
      if (due > now) earliest = Math.min(earliest, due);
      else this.advance(job);
    }
    return earliest;
  }

  private advance(job: Job): void {
    const stop = new AbortController();
    const done = this.runner
      .advance(job, stop.signal)
      .then(() => dueAt(withState(this.vault.root, job)))
      .catch((error: unknown) => {
        this.tell(error);
        return Date.now() + REST_AFTER_ERROR_MS;
      })
      .then((due) => {
        if (this.agenda.get(job.name)?.job === job) this.agenda.set(job.name, { job, due });
        this.active.delete(job.name);
      });
    this.active.set(job.name, { stop, done });
  }
}
