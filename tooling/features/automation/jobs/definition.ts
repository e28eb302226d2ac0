import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { durationField } from '../../../core/fields.js';
import { sha256 } from '../../../core/hash.js';
import { toYaml } from '../../../core/note/compose.js';
import { field } from '../../../core/note/fields.js';
import type { Properties } from '../../../core/note/properties.js';
import { patterns } from '../../../core/settings/general.js';
import { toIsoTime } from '../../../core/text/dates.js';
import { isZone, localZone } from '../../../core/text/zones.js';
import { validate } from '../../../core/validate.js';
import { stemOf, type VaultPath } from '../../../core/vault/paths.js';
import type { Trustable } from '../../../core/vault/trust.js';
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
  const name = stemOf(path);
  const fields = validate(noteSchema, written, 'usage', path);
  if (fields.on_timeout === 'fallback' && !fields.fallback)
    throw new CairnError('usage', `${path}: on_timeout is fallback, and no fallback is given.`);
  const content = toYaml(
    Object.fromEntries(
      Object.entries(written).map(([key, value]) => [key, key === 'created' ? fields.created : value]),
    ),
  );
  return {
    ...fields,
    name,
    path,
    trustable: { id: `job:${name}`, content },
    hash: sha256(content),
    timing: JSON.stringify([fields.when, fields.timezone, fields.created]),
    schedule: parseSchedule(fields.when, fields.timezone ?? localZone()),
    task: parseTask(fields.do),
    fallbackTask: fields.fallback === undefined ? undefined : parseTask(fields.fallback),
    condition: fields.until === undefined ? undefined : parseCondition(fields.until),
  };
}
