// A job, as its note defines it.
import fs from 'node:fs';
import * as z from 'zod';
import { CairnError, messageOf } from '../../core/errors.js';
import { sha256 } from '../../core/hash.js';
import { toYaml } from '../../core/note/compose.js';
import { field } from '../../core/note/fields.js';
import type { Properties } from '../../core/note/properties.js';
import { readNoteIfPresent } from '../../core/note/read.js';
import { durationField } from '../../core/operation.js';
import { toIsoTime } from '../../core/text/dates.js';
import { isZone, localZone } from '../../core/text/zones.js';
import { validate } from '../../core/validate.js';
import { statIfPresent } from '../../core/vault/files.js';
import { identity } from '../../core/vault/identity.js';
import {
  childOf,
  type DiskPath,
  diskPath,
  isNotePath,
  stemOf,
  toDisk,
  type VaultPath,
} from '../../core/vault/paths.js';
import { patterns } from '../../core/vault/settings.js';
import type { Trustable } from '../../core/vault/trust.js';
import type { Vault } from '../../core/vault/vault.js';
import { type Condition, parseCondition } from './syntax/condition.js';
import { parseSchedule, type Schedule } from './syntax/schedule.js';
import { parseTask, type Task } from './syntax/task.js';

export const PERSON = 'user';
export const zoneField = z.string().refine(isZone, 'expected a time zone such as Europe/Berlin');

export const jobFields = {
  when: z
    .string()
    .default('when-ready')
    .describe('in 5m, at 09:00, every 2h, cron: 0 9 * * 1, @daily, when-ready or manual'),
  do: z
    .string()
    .max(20_000)
    .describe('shell: …, cairn: …, agent: NAME TASK, plugin: …, prompt: …, notify: …, POST URL | BODY, or noop'),
  until: z
    .string()
    .optional()
    .describe('Wait for this first: URL==200, tcp://HOST:PORT, file:PATH, shell: …, search: …, and(…), or(…), not …'),
  timezone: zoneField.optional(),
  folder: z.string().min(1).optional().describe('Where it works; by default the vault'),
  timeout: durationField.prefault('5m').refine((ms) => ms > 0, 'expected more than no time'),
  wait_timeout: durationField.prefault('30m'),
  poll: durationField.prefault('5s').refine((ms) => ms >= 100, 'expected 100ms or more'),
  on_timeout: z.enum(['fail', 'fire', 'fallback']).optional(),
  fallback: z.string().max(20_000).optional().describe('Done in place of `do` when the wait times out'),
  retries: z.int().min(0).max(100).default(3),
  missed: z.enum(['once', 'all', 'skip']).default('once'),
  after: patterns.describe('Jobs that must have succeeded'),
  triggers: patterns.describe('Jobs to start when it succeeds'),
  report: z.boolean().default(false).describe('Send its output as a notification'),
};

const noteSchema = z.object({
  ...jobFields,
  device: z.string('expected the name of the device that runs it, which `cairn approvals devices` shows'),
  owner: z.string().default(PERSON),
  created: z.unknown().optional().transform(toIsoTime),
});

export interface Job extends z.output<typeof noteSchema> {
  name: string;
  path: VaultPath;
  schedule: Schedule;
  task: Task;
  fallbackTask?: Task;
  condition?: Condition;
  trustable: Trustable;
  /** Of all that it says, and of its timing alone. */
  hash: string;
  timing: string;
}

export type BrokenJob = Pick<Job, 'name' | 'path'> & { problem: string };

export function toJob(path: VaultPath, properties: Properties): Job {
  const entries = Object.keys(noteSchema.shape).map((key) => [key, field(properties, key) ?? undefined]);
  const written = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  const [name, fields] = [stemOf(path), validate(noteSchema, written, 'usage', path)];
  if (fields.on_timeout === 'fallback' && !fields.fallback)
    throw new CairnError('usage', `${path}: on_timeout is fallback, and no fallback is given.`);
  const content = toYaml(
    Object.fromEntries(
      Object.entries(written).map(([key, value]) => [key, key === 'created' ? fields.created : value]),
    ),
  );
  return {
    ...{ ...fields, name, path, trustable: { id: `job:${name}`, content }, hash: sha256(content) },
    timing: JSON.stringify([fields.when, fields.timezone, fields.created]),
    schedule: parseSchedule(fields.when, fields.timezone ?? localZone()),
    task: parseTask(fields.do),
    fallbackTask: fields.fallback === undefined ? undefined : parseTask(fields.fallback),
    condition: fields.until === undefined ? undefined : parseCondition(fields.until),
  };
}

const known = new Map<DiskPath, { stamp: string; job: Job | BrokenJob | null }>();

/** Null for a note with no `do`, which is about another kind of job. */
export function readJob(root: DiskPath, path: VaultPath): Job | BrokenJob | null {
  const [file, stats] = [toDisk(root, path), statIfPresent(toDisk(root, path))];
  if (!stats?.isFile()) return null;
  const stamp = [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
  if (known.get(file)?.stamp !== stamp) {
    const { properties = {} } = readNoteIfPresent(root, path) ?? {};
    try {
      known.set(file, { stamp, job: field(properties, 'do') === undefined ? null : toJob(path, properties) });
    } catch (error) {
      known.set(file, { stamp, job: { name: stemOf(path), path, problem: messageOf(error) } });
    }
  }
  return known.get(file)?.job ?? null;
}

/** The jobs that make a circle, each of which would wait for the one before it. */
export function findCycle(jobs: readonly Job[]): string[] | null {
  const later = new Map(jobs.map(({ name, triggers }) => [name, [...triggers]]));
  for (const { name, after } of jobs) for (const earlier of after) later.get(earlier)?.push(name);
  const cleared = new Set<string>();
  const visit = (name: string, trail: string[]): string[] | null => {
    if (trail.includes(name)) return [...trail.slice(trail.indexOf(name)), name];
    for (const next of cleared.has(name) ? [] : (later.get(name) ?? [])) {
      const cycle = visit(next, [...trail, name]);
      if (cycle) return cycle;
    }
    cleared.add(name);
    return null;
  };
  return jobs.reduce<string[] | null>((cycle, { name }) => cycle ?? visit(name, []), null);
}

export function readJobs(root: DiskPath): { jobs: Job[]; broken: BrokenJob[] } {
  const names = statIfPresent(diskPath(root, 'jobs'))?.isDirectory() ? fs.readdirSync(diskPath(root, 'jobs')) : [];
  const all = names
    .filter(isNotePath)
    .sort()
    .flatMap((name) => readJob(root, childOf('jobs', name)) ?? []);
  let jobs = all.flatMap((job) => ('problem' in job ? [] : [job]));
  const broken = all.flatMap((job) => ('problem' in job ? [job] : []));
  for (let cycle = findCycle(jobs); cycle; cycle = findCycle(jobs)) {
    const [members, problem] = [cycle, `it is part of a cycle: ${cycle.join(' → ')}`];
    broken.push(...jobs.flatMap(({ name, path }) => (members.includes(name) ? [{ name, path, problem }] : [])));
    jobs = jobs.filter(({ name }) => !members.includes(name));
  }
  return { jobs, broken };
}

export function findJob(root: DiskPath, name: string): Job {
  const { jobs, broken } = readJobs(root);
  const [job, problem] = [jobs.find((one) => one.name === name), broken.find((one) => one.name === name)?.problem];
  if (job) return job;
  if (problem) throw new CairnError('invalid', `The job ${name} cannot be used: ${problem}`);
  throw new CairnError('not-found', `There is no job ${name}. \`cairn job list\` names them.`);
}

export const trustableJobs = ({ root }: Vault): Trustable[] =>
  readJobs(root).jobs.flatMap(({ device, trustable }) => (device === identity().name ? [trustable] : []));
