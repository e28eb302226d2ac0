// An agent that waits for a job holds no process. It is started again when the job has run.

import * as z from 'zod';
import { startDetached } from '../../../core/processes.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { findJob } from './catalog.js';
import { requireOwner } from './owners.js';
import { type JobWithState, withState } from './state.js';

const waitSchema = z.object({ job: z.string(), runs: z.number() });
export type JobWait = z.output<typeof waitSchema>;

/** By the id of the agent's run. */
export const parkedRuns = (root: DiskPath): DeviceState<JobWait> => new DeviceState(root, 'parked', waitSchema, true);

/** Null when there is nothing to wait for. */
export function waitFor(root: DiskPath, name: string, actor: string): JobWait | null {
  const job = findJob(root, name);
  requireOwner(job, actor);
  const { status, state } = withState(root, job);
  return /^(?:pending|blocked|waiting|running|paused)$/.test(status) ? { job: name, runs: state.runs } : null;
}

export function wakeParked({ root }: Vault, all: Map<string, JobWithState>, onError: (error: Error) => void): void {
  for (const [id, { job, runs }] of parkedRuns(root).all()) {
    const current = all.get(job);
    if (current && !current.isOver && current.state.runs === runs) continue;
    // A run can be resumed only once, so a second start after a kill does no harm.
    startDetached(root, ['agent', 'resume', id], onError);
    parkedRuns(root).set(id, undefined);
  }
}
