// The library's methods, one for each operation in the list.
import { durationField } from '../../core/fields.js';
import { validate } from '../../core/validate.js';
import type { Vault } from '../../core/vault/vault.js';
import type { Host } from '../../features/automation/agent-runs/index.js';
import type { Given } from '../operations/flags.js';
import { listingOf, OPERATION_NAMES, type OperationName } from '../operations/list.js';
import { runUntyped } from '../operations/run.js';
import type { AgentHost } from './arguments.js';
import type { Methods } from './signatures.js';

/** An agent needs the vault's tools, and `wait` is how long it waits for an approval. */
async function hostFor(host: AgentHost | undefined, wait: unknown): Promise<Host> {
  const { vaultTools } = await import('../mcp/agent-tools.js');
  const waitMs = validate(durationField.optional(), wait, 'usage', 'wait');
  return { ...host, vaultTools, ...(waitMs !== undefined && { asking: { ...host?.asking, waitMs } }) };
}

async function call(vault: Vault, name: OperationName, values: unknown[]): Promise<unknown> {
  const { method, runsAgent } = listingOf(name);
  const parameters = (method ?? ['options']).map((parameter, at) => [parameter.replace('?', ''), values[at]]);
  const { options, host, ...fields } = Object.fromEntries(parameters);
  const given: Given = { ...options, ...fields };
  if (!runsAgent) return runUntyped(vault, name, given);
  const { wait, ...input } = given;
  return runUntyped(vault, name, input, await hostFor(host, wait));
}

export function methodsOf(vault: Vault): Methods {
  const methods = OPERATION_NAMES.filter((name) => listingOf(name).method !== null).map((name) => [
    name,
    (...values: unknown[]) => call(vault, name, values),
  ]);
  return Object.fromEntries(methods);
}
