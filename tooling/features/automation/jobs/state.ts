// Where each job stands on this device. Every step of a run is on the disk before the next is taken.

import * as z from 'zod';
import { DeviceState } from '../../../core/vault/device-state.js';
import { identity } from '../../../core/vault/identity.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { trusted } from '../../../core/vault/trust.js';
import { readJobs } from './catalog.js';
import type { Job } from './definition.js';

const OUTCOMES = ['succeeded', 'failed', 'interrupted', 'skipped', 'cancelled'] as const;
export type Outcome = (typeof OUTCOMES)[number];

const runSchema = z.object({
  due: z.number(),
  attempt: z.number(),
  phase: z.enum(['blocked', 'waiting', 'running']),
  /** When to take the next step. While it is running, when it began. */
  wake: z.number(),
  note: z.string().optional(),
  waitingSince: z.number().optional(),
  /** Set once the wait is over: which of the job's tasks is to be done. */
  task: z.enum(['do', 'fallback']).optional(),
  approval: z.string().optional(),
  isAllowed: z.boolean().optional(),
  pid: z.number().optional(),
});
export type Run = z.output<typeof runSchema>;

const stateSchema = z.object({
  timing: z.string(),
  /** When the job was added, from which `in` and `every` count. */
  made: z.number(),
  next: z.number().nullable(),
  run: runSchema.optional(),
  /** How many runs have ended, and how the last did. */
  runs: z.number(),
  last: z.enum(OUTCOMES).optional(),
  /** Missed times that have been made up for in a row. */
  madeUp: z.number().optional(),
  isRequested: z.boolean().optional(),
  hold: z.enum(['paused', 'cancelled']).optional(),
  /** The hash of the job for which the person has answered the policy's "ask". */
  consent: z.string().optional(),
});
export type State = z.output<typeof stateSchema>;

export const attemptSchema = z.object({
  due: z.string(),
  started: z.string(),
  ended: z.string(),
  attempt: z.number(),
  outcome: z.enum(OUTCOMES),
  output: z.string(),
});
export type Attempt = z.output<typeof attemptSchema>;

export const states = (root: DiskPath, durable = true): DeviceState<State> =>
  new DeviceState(root, 'job', stateSchema, durable);
export const histories = (root: DiskPath): DeviceState<Attempt[]> =>
  new DeviceState(root, 'job-log', z.array(attemptSchema));

/** A job that is new here, or whose timing was edited, starts afresh. */
export function stateOf(job: Job, stored: State | undefined): State {
  if (stored?.timing === job.timing) return stored;
  const made = job.created ? Date.parse(job.created) : Date.now();
  return { runs: 0, ...stored, timing: job.timing, made, next: job.schedule.after(Date.now(), made) };
}

export function changeState(root: DiskPath, job: Job, change: (state: State) => State): void {
  states(root).update([job.name], (stored) => change(stateOf(job, stored)));
}

export const STATUSES = [
  'pending',
  'blocked',
  'waiting',
  'running',
  'paused',
  'completed',
  'failed',
  'cancelled',
  'untrusted',
  'elsewhere',
  'invalid',
] as const;
export type Status = (typeof STATUSES)[number];

export interface JobWithState {
  job: Job;
  state: State;
  status: Status;
  /** It is this device's, and trusted. */
  isLive: boolean;
  /** It will not run again by itself, or by a trigger. */
  isOver: boolean;
  isStored: boolean;
}

function statusOf({ run, hold, next, last, isRequested }: State): Status {
  if (hold && run?.phase !== 'running') return hold;
  if (run) return run.phase;
  if (next !== null || isRequested || !last) return 'pending';
  return last === 'succeeded' || last === 'skipped' ? 'completed' : 'failed';
}

export function jobsWithState(root: DiskPath, jobs = readJobs(root).jobs): Map<string, JobWithState> {
  if (jobs.length === 0) return new Map();
  const few = jobs.length < 10;
  const [stored, accepted] = few ? [states(root), trusted(root)] : [states(root).all(), trusted(root).all()];
  const here = identity().name;
  return new Map(
    jobs.map((job) => {
      const kept = stored.get(job.name);
      const state = stateOf(job, kept);
      const bar =
        job.device !== here ? 'elsewhere' : accepted.get(job.trustable.id) !== job.trustable.content && 'untrusted';
      const status = bar || statusOf(state);
      const isOver =
        status === 'cancelled' || (/^(?:completed|failed)$/.test(status) && job.schedule.kind !== 'manual');
      return [job.name, { job, state, status, isLive: !bar, isOver, isStored: kept === state }];
    }),
  );
}

export const withState = (root: DiskPath, job: Job): JobWithState =>
  jobsWithState(root, [job]).get(job.name) as JobWithState;

/** Whether the jobs that one comes after have succeeded, still may, or never will. */
export function dependencies({ after }: Job, all: Map<string, JobWithState>): { waitsFor?: string; lost?: string } {
  const open = after.filter((name) => all.get(name)?.state.last !== 'succeeded' || all.get(name)?.state.run);
  const isLost = (other: JobWithState | undefined): boolean => !other || other.isOver || other.status === 'elsewhere';
  return { waitsFor: open[0], lost: open.find((name) => isLost(all.get(name))) };
}
