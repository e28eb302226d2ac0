import * as z from 'zod';
import { defineOperation } from '../../../core/operation.js';
import { instantOf, localZone } from '../../../core/text/zones.js';
import { findJob, readJobs } from './catalog.js';
import { type BrokenJob, zoneField } from './definition.js';
import { actorField, requireOwner } from './owners.js';
import { type Attempt, histories, type JobWithState, jobsWithState, STATUSES, withState } from './state.js';
import { parseSchedule } from './syntax/schedule.js';

const text = z.string();
const maybe = z.string().nullable();
export const listedJobSchema = z.object({
  name: text,
  status: z.enum(STATUSES),
  next: maybe,
  path: text,
  when: text,
  do: text,
  until: maybe,
  device: text,
  owner: text,
  after: z.array(text),
  triggers: z.array(text),
  runs: z.number(),
  last: maybe,
  note: maybe.describe('What it waits for, or what is wrong with it'),
});
export type ListedJob = z.output<typeof listedJobSchema>;

export function listedJob({ job, state: { next, runs, last, run, hold }, status, isLive }: JobWithState): ListedJob {
  const { name, path, when, until = null, device, owner, after, triggers } = job;
  const note =
    status === 'untrusted' ? 'waits for `cairn trust`' : status === 'elsewhere' ? `runs on ${device}` : run?.note;
  return {
    name,
    status,
    next: isLive && !hold && next !== null ? new Date(next).toISOString() : null,
    path,
    when,
    do: job.do,
    until,
    device,
    owner,
    after,
    triggers,
    runs,
    last: last ?? null,
    note: note ?? null,
  };
}

const listedBroken = ({ name, path, problem }: BrokenJob): ListedJob => ({
  name,
  status: 'invalid',
  next: null,
  path,
  when: '',
  do: '',
  until: null,
  device: '',
  owner: '',
  after: [],
  triggers: [],
  runs: 0,
  last: null,
  note: problem,
});

export const listJobs = defineOperation(
  z.strictObject({ status: z.enum(STATUSES).optional() }),
  async ({ root }, { status }): Promise<{ jobs: ListedJob[] }> => {
    const { jobs, broken } = readJobs(root);
    const all = [...[...jobsWithState(root, jobs).values()].map(listedJob), ...broken.map(listedBroken)];
    return { jobs: all.filter((job) => job.status === (status ?? job.status)) };
  },
);

export const showJob = defineOperation(
  z.strictObject({ name: z.string().min(1), actor: actorField }),
  async ({ root }, { name, actor }): Promise<ListedJob & { definition: string; attempts: Attempt[] }> => {
    const job = findJob(root, name);
    requireOwner(job, actor);
    return {
      ...listedJob(withState(root, job)),
      definition: job.trustable.content,
      attempts: histories(root).get(name) ?? [],
    };
  },
);

const previewSchema = z.strictObject({
  when: z.string(),
  from: z
    .string()
    .refine(
      (time) => /^\d{4}-\d\d-\d\d/.test(time) && !Number.isNaN(Date.parse(time)),
      'expected a time such as 2030-01-31T09:00:00Z',
    )
    .optional(),
  tz: zoneField.optional(),
  count: z.int().min(1).max(1000).default(5),
});

export function nextTimes({ when, from, tz = localZone(), count }: z.output<typeof previewSchema>): string[] {
  const schedule = parseSchedule(when, tz);
  const hasOffset = /[ T].*(?:Z|[+-][\d:]+)$/i.test(from ?? '');
  const start = !from
    ? Date.now()
    : hasOffset
      ? Date.parse(from)
      : instantOf(Date.parse(`${from}${from.length > 10 ? '' : 'T00:00'}Z`), tz);
  const times: string[] = [];
  for (
    let time = schedule.after(start, start);
    time !== null && time >= start && times.length < count;
    time = schedule.after(time, start)
  ) {
    times.push(new Date(time).toISOString());
    if (schedule.kind === 'once') break;
  }
  return times;
}

export const previewSchedule = defineOperation(
  previewSchema,
  async (_noVault: unknown, input): Promise<{ times: string[] }> => ({ times: nextTimes(input) }),
);
