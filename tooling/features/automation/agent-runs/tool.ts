import * as z from 'zod';
import { validate } from '../../../core/validate.js';
import type { Vault } from '../../../core/vault/vault.js';
import { type Caller, passGate } from '../../governance/approvals/index.js';
import type { Action } from '../../governance/permissions/index.js';

export interface AgentTool {
  name: string;
  description: string;
  /** JSON Schema. */
  schema: object;
  /** It may run beside others of its kind. The rest run one at a time, in the model's order. */
  isParallel: boolean;
  /** What it throws goes back to the model too. */
  run(input: unknown): Promise<string>;
}

/** What an agent's tools work with. */
export interface Workplace {
  vault: Vault;
  folder: string;
  /** Whose rules and definitions count. It differs from `folder` in a worktree. */
  project: string;
  caller: Caller;
  signal: AbortSignal;
  /** Takes Cairn's own keys out of the environment of what it starts. */
  env: NodeJS.ProcessEnv;
  progress(text: string): void;
}

export function jsonSchemaOf(input: z.ZodType): object {
  const { $schema: _dialect, ...schema } = z.toJSONSchema(input, { io: 'input', unrepresentable: 'any' });
  return schema;
}

export function agentTool<Input extends z.ZodType>(
  {
    name,
    description,
    input,
    isParallel = false,
  }: { name: string; description: string; input: Input; isParallel?: boolean },
  run: (input: z.output<Input>) => Promise<string> | string,
): AgentTool {
  return {
    name,
    description,
    isParallel,
    schema: jsonSchemaOf(input),
    run: async (given) => run(validate(input, given, 'usage', name)),
  };
}

export async function requireToolPermission(
  { vault, folder, project, caller }: Workplace,
  action: Omit<Action, 'folder'>,
): Promise<void> {
  await passGate(vault, { folder, ...action, project }, caller);
}
