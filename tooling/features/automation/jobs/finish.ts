// Records how an attempt ended, and what follows from it.

import { type Backoff, backoffMs } from '../../../core/backoff.js';
import { redactSecrets } from '../../../core/text/secrets.js';
import { audit } from '../../../core/vault/audit-log.js';
import type { Vault } from '../../../core/vault/vault.js';
import { notify, resolveAlert } from '../../governance/notifications/index.js';
import { readJobs } from './catalog.js';
import type { Job } from './definition.js';
import { histories, type Outcome, type Run, type State, stateOf, states } from './state.js';

const RETRY: Backoff = { firstMs: 2000, maxMs: 300_000, jitter: 0.5 };

const KEPT_ATTEMPTS = 16;
const KEPT_CHARS = 16_000;
const iso = (time: number): string => new Date(time).toISOString();

export const isSameRun = (a: Run | undefined, b: Run): boolean =>
  a?.due === b.due && a.attempt === b.attempt && a.phase === b.phase && a.pid === b.pid;

export function record(
  vault: Vault,
  job: Job,
  run: Pick<Run, 'due' | 'attempt'> & { started: number },
  outcome: Outcome,
  text: string,
): string {
  const safe = redactSecrets(text).text;
  const output = (safe.length > KEPT_CHARS ? `[…]${safe.slice(-KEPT_CHARS)}` : safe).toWellFormed();
  const attempt = {
    due: iso(run.due),
    started: iso(run.started),
    ended: iso(Date.now()),
    attempt: run.attempt,
    outcome,
    output,
  };
  histories(vault.root).update([job.name], (earlier = []) => [...earlier, attempt].slice(-KEPT_ATTEMPTS));
  audit(vault.root, {
    kind: 'job',
    actor: job.owner,
    subject: job.name,
    outcome,
    detail: outcome === 'succeeded' ? job.do : output.slice(-300),
  });
  return output;
}

export function finish(
  vault: Vault,
  job: Job,
  run: Run,
  outcome: Outcome,
  text: string,
  { mayRetry = false } = {},
): void {
  const isRetried = mayRetry && run.attempt <= job.retries;
  const triggered =
    outcome === 'succeeded' && job.triggers.length > 0
      ? readJobs(vault.root).jobs.filter(({ name }) => job.triggers.includes(name))
      : [];
  const retry: Run = {
    ...run,
    attempt: run.attempt + 1,
    phase: 'waiting',
    pid: undefined,
    wake: Date.now() + backoffMs(run.attempt, RETRY),
    note: `attempt ${run.attempt} ${outcome}`,
  };
  let isOurs = false;
  // One transaction, so that no kill comes between a success and what it triggers.
  states(vault.root).update([job.name, ...triggered.map(({ name }) => name)], (stored, name): State | undefined => {
    const other = triggered.find((one) => one.name === name);
    if (other) return isOurs && !stored?.hold ? { ...stateOf(other, stored), isRequested: true } : stored;
    isOurs = isSameRun(stored?.run, run);
    if (!stored || !isOurs) return stored;
    return isRetried && stored.hold !== 'cancelled'
      ? { ...stored, run: retry }
      : { ...stored, run: undefined, runs: stored.runs + 1, last: outcome };
  });
  if (!isOurs) return;
  const output = record(
    vault,
    job,
    { ...run, started: run.phase === 'running' ? run.wake : Date.now() },
    outcome,
    text,
  );
  if (isRetried || outcome === 'cancelled' || !vault.settings().channels) return;
  const about = `job ${job.name}`;
  if (outcome === 'succeeded') resolveAlert(vault, about);
  notify(
    vault,
    outcome === 'succeeded'
      ? {
          event: 'job',
          about: `${about} ${run.due}`,
          severity: job.report ? 'medium' : 'low',
          state: 'completed',
          title: `The job ${job.name} is done`,
          text: job.report ? output : '',
        }
      : {
          event: 'job',
          about,
          severity: 'high',
          state: 'failed',
          title: `The job ${job.name} failed`,
          text: output.slice(-1000),
        },
  );
}
