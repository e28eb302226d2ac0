import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { defineOperation } from '../../../core/operation.js';
import { sleep } from '../../../core/processes.js';
import { audit } from '../../../core/vault/audit-log.js';
import { trusted } from '../../../core/vault/trust.js';
import { cancelApproval } from '../../governance/approvals/index.js';
import { writing } from '../../notes/index.js';
import { findJob } from './catalog.js';
import { type Job, PERSON } from './definition.js';
import { actorField, requireOwner, spendAllowance } from './owners.js';
import { JobRunner } from './runner.js';
import { type Attempt, changeState, histories, jobsWithState, type State, states, withState } from './state.js';
import { type ListedJob, listedJob } from './views.js';

const POLL_MS = 100;

const CHANGES = {
  run: (state: State): State => ({ ...state, isRequested: !state.run }),
  pause: (state: State): State => ({ ...state, hold: 'paused' }),
  // What fell due meanwhile was not missed.
  resume: (state: State, { schedule }: Job): State => ({
    ...state,
    hold: undefined,
    next: state.hold && schedule.kind === 'repeating' ? schedule.after(Date.now(), state.made) : state.next,
  }),
  // The process that runs it sees this, stops it, and records that.
  cancel: (state: State): State => ({
    ...state,
    hold: 'cancelled',
    run: state.run?.phase === 'running' ? state.run : undefined,
  }),
};

export const changeJob = defineOperation(
  z.strictObject({ name: z.string().min(1), action: z.enum(['run', 'pause', 'resume', 'cancel']), actor: actorField }),
  async (vault, { name, action, actor }): Promise<ListedJob> => {
    const job = findJob(vault.root, name);
    requireOwner(job, actor);
    const { status, state } = withState(vault.root, job);
    const refusal =
      (status === 'elsewhere' && `runs on ${job.device}. Do this there, or move its note to archive/ and sync`) ||
      (state.hold === 'cancelled' && action !== 'cancel' && 'is cancelled') ||
      (action === 'run' && status === 'untrusted' && 'waits for `cairn trust`') ||
      (action === 'run' && state.hold && 'is paused. Resume it first');
    if (refusal) throw new CairnError('blocked', `The job ${name} ${refusal}.`);
    if (action === 'run') spendAllowance(vault, actor);
    changeState(vault.root, job, (before) => CHANGES[action](before, job));
    if (action === 'cancel' && state.run?.approval) await cancelApproval(vault, { id: state.run.approval });
    audit(vault.root, { kind: 'job', actor, subject: name, outcome: action, detail: '' });
    return listedJob(withState(vault.root, job));
  },
);

/** Runs a job, and those that it triggers, to their end. It needs no server. */
export const runJob = defineOperation(
  z.strictObject({ name: z.string() }),
  async (
    vault,
    { name },
    watching: { signal?: AbortSignal; onNote?: (note: string) => void } | undefined,
  ): Promise<ListedJob & { attempts: Attempt[] }> => {
    const { signal, onNote } = watching ?? {};
    const runner = new JobRunner(vault);
    const earlier = histories(vault.root).get(name)?.at(-1)?.ended ?? '';
    async function drive(job: Job): Promise<void> {
      const stop = new AbortController();
      const watch = setInterval(
        () => (signal?.aborted || withState(vault.root, job).state.hold === 'cancelled') && stop.abort(),
        POLL_MS,
      );
      try {
        for (
          let told: string | undefined, { runs } = withState(vault.root, job).state;
          !stop.signal.aborted;
          await sleep(POLL_MS)
        ) {
          await runner.advance(findJob(vault.root, job.name), stop.signal);
          const { state, isLive } = withState(vault.root, job);
          if (state.runs > runs || state.hold || !isLive || !(state.run || state.isRequested)) break;
          if (state.run?.note && state.run.note !== told) onNote?.(`${job.name}: ${state.run.note}`);
          told = state.run?.note;
        }
      } finally {
        clearInterval(watch);
      }
      // What the person has stopped is not tried again later.
      if (signal?.aborted)
        return changeState(vault.root, job, (state) =>
          state.run?.phase === 'running' ? state : { ...state, run: undefined, isRequested: false },
        );
      const all = jobsWithState(vault.root);
      for (const next of job.triggers.flatMap((other) => all.get(other) ?? []))
        if (next.state.isRequested) await drive(next.job);
    }
    await changeJob(vault, { name, action: 'run' });
    const job = findJob(vault.root, name);
    await drive(job);
    return {
      ...listedJob(withState(vault.root, job)),
      attempts: (histories(vault.root).get(name) ?? []).filter(({ ended }) => ended > earlier),
    };
  },
);

/** Archives the jobs that are over, unless an open one still comes after them. */
export const pruneJobs = defineOperation(
  z.strictObject({ dryRun: z.boolean().default(false), actor: actorField }),
  (vault, { dryRun, actor }): Promise<{ pruned: string[]; dryRun: boolean }> =>
    writing(vault, async (writer) => {
      const all = [...jobsWithState(vault.root).values()];
      const needed = new Set(all.flatMap(({ job, isOver }) => (isOver ? [] : [...job.after, ...job.triggers])));
      const over = all.flatMap(({ job, isOver }) =>
        isOver && !needed.has(job.name) && [PERSON, job.owner].includes(actor) ? [job] : [],
      );
      for (const { name, path, trustable } of dryRun ? [] : over) {
        await writer.archive(path);
        // Should the note come back, it waits for trust.
        trusted(vault.root).set(trustable.id, undefined);
        for (const kind of [states, histories]) kind(vault.root).set(name, undefined);
        audit(vault.root, { kind: 'job', actor, subject: name, outcome: 'pruned', detail: '' });
      }
      return { pruned: over.map(({ name }) => name), dryRun };
    }),
);
