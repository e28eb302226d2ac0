// All that a run is, so that it can be archived, or parked and taken up again.
import * as z from 'zod';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { captureConversation } from '../../import/chats/index.js';
import { turnSchema } from '../../models/index.js';
import { worktreeSchema } from './worktree.js';

const recordSchema = z.object({
  id: z.string(),
  agent: z.string(),
  task: z.string(),
  started: z.string(),
  project: z.string(),
  /** Whether the task is the person's own words. */
  isPersons: z.boolean(),
  archives: z.boolean().default(true),
  parent: z.string().optional(),
  model: z.string().optional(),
  limits: z.object({ maxTurns: z.number(), maxTokens: z.number(), timeout: z.number(), compactAt: z.number() }),
  worktree: worktreeSchema.optional(),
  turns: z.array(turnSchema),
  tokens: z.object({ input: z.number(), output: z.number() }),
  todo: z.string().optional(),
  /** The model is given this in place of the first `turns`. */
  summary: z.object({ text: z.string(), turns: z.number() }).optional(),
  /** The job that it is parked for. */
  waitsFor: z.string().optional(),
});
export type RunRecord = z.output<typeof recordSchema>;

export const parkedRecords = (root: DiskPath): DeviceState<RunRecord> =>
  new DeviceState(root, 'agent-run', recordSchema, true);

export async function archiveRun(
  vault: Vault,
  { id, agent, task, started, project, isPersons, parent, turns, tokens }: RunRecord,
): Promise<string | null> {
  const said = turns.flatMap(({ text, calls, time }) => [
    { role: 'assistant' as const, text, time },
    ...calls.map(({ name, input, result }) => ({
      role: 'tool' as const,
      time,
      text: result?.text ?? '',
      tool: { name, input, failed: result?.failed },
    })),
  ]);
  const { path } = await captureConversation(vault, {
    provider: 'cairn',
    id,
    project,
    tokens,
    title: `${agent}: ${task.split('\n', 1)[0]?.slice(0, 80).toWellFormed()}`,
    parent: parent ? { id: parent, relation: 'subagent' } : undefined,
    messages: [{ role: isPersons || parent ? 'user' : 'system', text: task, time: started }, ...said],
  });
  return path;
}
