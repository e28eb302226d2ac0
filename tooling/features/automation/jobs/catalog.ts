// Finds the vault's jobs. A note is parsed again only when it has changed.

import { CairnError, messageOf } from '../../../core/errors.js';
import { field } from '../../../core/note/fields.js';
import { readNoteIfPresent } from '../../../core/note/read.js';
import { namesIn, statIfPresent } from '../../../core/vault/files.js';
import { identity } from '../../../core/vault/identity.js';
import {
  childOf,
  type DiskPath,
  diskPath,
  isNotePath,
  stemOf,
  toDisk,
  type VaultPath,
} from '../../../core/vault/paths.js';
import type { Trustable } from '../../../core/vault/trust.js';
import type { Vault } from '../../../core/vault/vault.js';
import { type BrokenJob, type Job, toJob } from './definition.js';

const known = new Map<DiskPath, { stamp: string; job: Job | BrokenJob | null }>();

/** Null for a note with no `do`, which is about another kind of job. */
export function readJob(root: DiskPath, path: VaultPath): Job | BrokenJob | null {
  const file = toDisk(root, path);
  const stats = statIfPresent(toDisk(root, path));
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
  const all = namesIn(diskPath(root, 'jobs'))
    .filter(isNotePath)
    .flatMap((name) => readJob(root, childOf('jobs', name)) ?? []);
  let jobs = all.flatMap((job) => ('problem' in job ? [] : [job]));
  const broken = all.flatMap((job) => ('problem' in job ? [job] : []));
  for (let cycle = findCycle(jobs); cycle; cycle = findCycle(jobs)) {
    const members = cycle;
    const problem = `it is part of a cycle: ${cycle.join(' → ')}`;
    broken.push(...jobs.flatMap(({ name, path }) => (members.includes(name) ? [{ name, path, problem }] : [])));
    jobs = jobs.filter(({ name }) => !members.includes(name));
  }
  return { jobs, broken };
}

export function findJob(root: DiskPath, name: string): Job {
  const { jobs, broken } = readJobs(root);
  const job = jobs.find((one) => one.name === name);
  const problem = broken.find((one) => one.name === name)?.problem;
  if (job) return job;
  if (problem) throw new CairnError('invalid', `The job ${name} cannot be used: ${problem}`);
  throw new CairnError('not-found', `There is no job ${name}. \`cairn job list\` names them.`);
}

export const trustableJobs = ({ root }: Vault): Trustable[] =>
  readJobs(root).jobs.flatMap(({ device, trustable }) => (device === identity().name ? [trustable] : []));
