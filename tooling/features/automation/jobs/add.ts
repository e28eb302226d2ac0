import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { fieldsOf } from '../../../core/guards.js';
import { composeNote, toYaml } from '../../../core/note/compose.js';
import { defineOperation } from '../../../core/operation.js';
import { foldName } from '../../../core/text/fold.js';
import { localZone } from '../../../core/text/zones.js';
import { audit } from '../../../core/vault/audit-log.js';
import { statIfPresent } from '../../../core/vault/files.js';
import { identity } from '../../../core/vault/identity.js';
import { safeFileName } from '../../../core/vault/names.js';
import { childOf, diskPath, toDisk } from '../../../core/vault/paths.js';
import { trusted } from '../../../core/vault/trust.js';
import type { Vault } from '../../../core/vault/vault.js';
import { flushFolder } from '../../../core/vault/write.js';
import type { Caller } from '../../governance/approvals/index.js';
import { writing } from '../../notes/index.js';
import { adviceOn } from './advice.js';
import { findCycle, findJob, readJobs } from './catalog.js';
import { type Job, jobFields, PERSON, toJob } from './definition.js';
import { actorField, requireOwner, spendAllowance } from './owners.js';
import { requireJobPermission, workingFolderOf } from './permission.js';
import { jobSettings } from './settings.js';
import { histories, jobsWithState, stateOf, states, withState } from './state.js';
import { type ListedJob, listedJob } from './views.js';

const newJobSchema = z.strictObject({
  name: z
    .string()
    .refine(
      (name) => /^[\p{L}\d][\p{L}\d._ -]{0,63}$/u.test(name) && safeFileName(name) === name,
      'expected letters, digits and hyphens',
    ),
  ...jobFields,
  device: z.string().min(1).optional().describe('By default this one'),
  description: z.string().max(4000).default(''),
  iKnow: z.boolean().default(false).describe('Answer the policy\'s "ask" for this job; a deny still refuses'),
  actor: actorField,
});

function requirePlace(vault: Vault, job: Job): void {
  const { jobs } = readJobs(vault.root);
  const { max } = jobSettings(vault);
  if (statIfPresent(toDisk(vault.root, job.path)) || jobs.some(({ name }) => foldName(name) === foldName(job.name)))
    throw new CairnError('exists', `${job.path} exists. Edit it, or cancel it and run \`cairn job prune\`.`);
  const cycle = findCycle([...jobs, job]);
  if (cycle) throw new CairnError('invalid', `These jobs would wait for each other: ${cycle.join(' → ')}.`);
  for (const name of [...job.after, ...job.triggers]) {
    const other = findJob(vault.root, name);
    if (job.triggers.includes(name)) requireOwner(other, job.owner);
    if (other.device !== job.device)
      throw new CairnError('invalid', `${name} runs on ${other.device}, and a device knows only its own runs.`);
  }
  if (
    jobs.length >= max &&
    [...jobsWithState(vault.root, jobs).values()].filter(({ isOver, isLive }) => isLive && !isOver).length >= max
  )
    throw new CairnError(
      'rate-limited',
      `There are ${max} open jobs already. Cancel some, or raise jobs.max in cairn.yaml.`,
    );
}

/** Tells the person of the short way too. */
export const withConsentAdvice =
  (actor: string) =>
  (error: unknown): never => {
    if (actor !== PERSON || !(error instanceof CairnError) || error.code !== 'needs-approval') throw error;
    const approval = `cairn approvals approve ${fieldsOf(error.data).approval}`;
    throw new CairnError(
      error.code,
      `The policy asks before this runs. Repeat the command with --i-know, or after \`${approval}\`.`,
      error.data,
    );
  };

export const addJob = defineOperation(
  newJobSchema,
  async (
    vault,
    { name, when, description, iKnow, actor, device = identity().name, timezone },
    asking: Partial<Caller> | undefined,
    // A job's note keeps its durations as they were written.
    written,
  ): Promise<ListedJob & { warnings: string[] }> => {
    if (iKnow && actor !== PERSON)
      throw new CairnError('denied', `Only the person can pass --i-know, and this is ${actor}.`);
    const given = Object.entries(written).filter(([key]) => Object.hasOwn(jobFields, key));
    const zone = timezone ?? (/^\s*(?:at|cron|[@*\d])/i.test(when) ? localZone() : undefined);
    const asked = {
      when,
      ...Object.fromEntries(given.filter(([, value]) => value !== undefined)),
      timezone: zone,
      device,
      owner: actor,
    };
    const path = childOf('jobs', `${name}.md`);
    const draft = toJob(path, asked);
    if ((stateOf(draft, undefined).next ?? Date.now()) < Date.now() - 60_000)
      throw new CairnError('usage', `"${when}" is in the past.`);
    if (device === identity().name && !statIfPresent(diskPath(workingFolderOf(vault, draft))))
      throw new CairnError('not-found', `There is no folder ${draft.folder}.`);
    requirePlace(vault, draft);
    spendAllowance(vault, actor);
    const caller = { name: actor === PERSON ? 'cairn job add' : actor, ...asking };
    const wasAsked = await requireJobPermission(vault, draft, caller, {
      shown: toYaml({ name, ...asked }),
      hasConsent: iKnow,
    }).catch(withConsentAdvice(actor));

    return writing(vault, async (writer) => {
      const properties = { ...asked, created: new Date().toISOString() };
      const job = toJob(path, properties);
      requirePlace(vault, job);
      // The note comes last. Without it the rest means nothing, and with it the job is whole.
      histories(vault.root).set(name, undefined);
      trusted(vault.root).set(job.trustable.id, job.trustable.content);
      states(vault.root).set(name, { ...stateOf(job, undefined), consent: wasAsked || iKnow ? job.hash : undefined });
      await writer
        .save(path, () => composeNote(properties, description))
        .catch((error: unknown) => {
          trusted(vault.root).set(job.trustable.id, undefined);
          throw error;
        });
      flushFolder(diskPath(vault.root, 'jobs'));
      audit(vault.root, {
        kind: 'job',
        actor,
        subject: name,
        outcome: 'added',
        detail: `${when}: ${job.do}${iKnow ? ' (--i-know)' : ''}`,
      });
      return { ...listedJob(withState(vault.root, job)), warnings: adviceOn(vault, job) };
    });
  },
);
