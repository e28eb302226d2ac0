import * as z from 'zod';
import { CairnError, messageOf } from '../../../core/errors.js';
import { durationField } from '../../../core/fields.js';
import { crypto } from '../../../core/hash.js';
import { defineOperation } from '../../../core/operation.js';
import { deadline } from '../../../core/processes.js';
import { audit } from '../../../core/vault/audit-log.js';
import { statIfPresent } from '../../../core/vault/files.js';
import { diskPath, realPath } from '../../../core/vault/paths.js';
import { ACTOR_VARIABLE } from '../../../core/vault/person.js';
import { loadVault, type Vault } from '../../../core/vault/vault.js';
import { notify } from '../../governance/notifications/index.js';
import { type Endpoint, Models } from '../../models/index.js';
import { loadAgent } from '../../skills/agents/index.js';
import { parkedRuns, showJob, waitFor } from '../jobs/index.js';
import { observation } from './loop.js';
import { parkedRecords, type RunRecord } from './record.js';
import { type Host, type Outcome, Team } from './team.js';
import { closeWorktree, type Merge, openWorktree, twinOf } from './worktree.js';

export interface RunReport extends Outcome {
  id: string;
  agent: string;
  turns: number;
  /** With those of its delegates. */
  tokens: number;
  waitsFor?: string;
  merge?: Merge;
  warnings: string[];
}

const runSchema = z.strictObject({
  name: z.string().min(1),
  task: z.string().trim().min(1),
  folder: z.string().default('.'),
  isolated: z.boolean().default(false),
  model: z.string().min(1).optional(),
  maxTurns: z.int().min(1).max(1000).default(30),
  maxTokens: z.int().min(1).default(1_000_000),
  timeout: durationField.prefault('30m'),
  compactAt: z.int().min(1).default(60_000).describe('Tokens of earlier turns at which they are summed up'),
  archive: z.boolean().default(true),
});

const requireChat = (vault: Vault): Endpoint => new Models(vault, { afresh: true }).require('chat');

/** Agents written for other clients name models such as `sonnet` or `GPT-4.1`, which no API knows. */
const modelFor = (provider: string, wanted: string | null): string | undefined =>
  wanted && /^[a-z][a-z.:/_-]*\d[\w.:/-]*$/.test(wanted) && wanted.startsWith('claude') === (provider === 'anthropic')
    ? wanted
    : undefined;

async function carryOn(vault: Vault, record: RunRecord, host: Host): Promise<RunReport> {
  const { id, agent, project, worktree, limits } = record;
  const ended = new AbortController();
  const signal = AbortSignal.any([ended.signal, deadline(limits.timeout, host.signal)]);
  const keys = [
    requireChat(vault).key_env ?? [],
    [...JSON.stringify(vault.settings()).matchAll(/_env":"(\w+)"/g)].map(([, name]) => name),
  ].flat();
  const twin = worktree && twinOf(worktree, vault.root);
  const notes = twin && statIfPresent(twin) ? loadVault(twin) : vault;
  const budget = { left: limits.maxTokens - record.tokens.input - record.tokens.output };
  const base = { vault, notes, project, signal, folder: (worktree && twinOf(worktree, project)) ?? project };
  const team = new Team({ ...base, env: Object.fromEntries(keys.map((name) => [name, undefined])) }, host, budget);
  const outcome = await team
    .work(record)
    .catch(
      (error: unknown): Outcome => ({ status: 'failed', answer: '', problem: messageOf(error), conversation: null }),
    );
  ended.abort();
  if (notes !== vault) await notes.index.close();
  const waitsFor = outcome.status === 'parked' ? record.waitsFor : undefined;
  if (waitsFor) {
    parkedRecords(vault.root).set(id, record);
    parkedRuns(vault.root).set(id, waitFor(vault.root, waitsFor, `agent ${agent}`) ?? { job: waitsFor, runs: -1 });
  }
  const merge =
    worktree && !waitsFor
      ? await closeWorktree(vault.root, worktree, `Run the agent ${agent}`, outcome.status === 'completed')
      : undefined;
  audit(vault.root, {
    kind: 'agent',
    actor: `agent ${agent}`,
    subject: record.task,
    outcome: outcome.status,
    detail: id,
  });
  return {
    id,
    agent,
    ...outcome,
    turns: record.turns.length,
    tokens: limits.maxTokens - budget.left,
    waitsFor,
    merge,
    warnings: team.warnings,
  };
}

export const runAgent = defineOperation(
  runSchema,
  async (vault, { name, task, folder, isolated, model, archive, ...limits }, host: Host): Promise<RunReport> => {
    const project = realPath(diskPath(folder));
    const started = new Date().toISOString();
    if (!statIfPresent(project)?.isDirectory()) throw new CairnError('not-found', `There is no folder ${folder}.`);
    const agent = loadAgent(vault.root, name, project);
    const { provider } = requireChat(vault);
    const id = `${started.slice(0, 10).replaceAll('-', '')}-${crypto().randomBytes(4).toString('hex')}`;
    const record: RunRecord = {
      id,
      agent: agent.id,
      task,
      started,
      project,
      limits,
      turns: [],
      tokens: { input: 0, output: 0 },
      isPersons: !process.env[ACTOR_VARIABLE],
      model: model ?? modelFor(provider, agent.model),
      archives: archive,
      worktree: isolated ? await openWorktree(project, id) : undefined,
    };
    return carryOn(vault, record, host);
  },
);

/** Takes up a parked run, and tells it how its job stands. */
export const resumeAgent = defineOperation(
  z.strictObject({ id: z.string() }),
  async (vault, { id }, host: Host): Promise<RunReport> => {
    requireChat(vault);
    const taken: RunRecord[] = [];
    parkedRecords(vault.root).update([id], (parked) => void (parked && taken.push(parked)));
    const [record] = taken;
    if (!record)
      throw new CairnError(
        'not-found',
        `No run ${id} is parked. These are: ${[...parkedRecords(vault.root).all().keys()].join(', ') || 'none'}.`,
      );
    parkedRuns(vault.root).set(id, undefined);
    const told = await showJob(vault, { name: record.waitsFor ?? '', actor: `agent ${record.agent}` }).then(
      ({ status, attempts }) => JSON.stringify({ status, last: attempts.at(-1) }),
      messageOf,
    );
    const call = record.turns.at(-1)?.calls.find(({ name, result }) => name === 'wait_for_job' && !result?.failed);
    if (call) call.result = observation(told, false);
    const report = await carryOn(vault, { ...record, waitsFor: undefined }, host);
    // Nobody is watching it.
    if (report.status !== 'completed' && report.status !== 'parked')
      notify(vault, {
        event: 'job',
        about: `run ${id}`,
        severity: 'high',
        state: 'failed',
        title: `The agent ${record.agent} ended early: ${report.status}`,
        text: report.problem ?? '',
      });
    return report;
  },
);
