// A client's hook before a tool call, answered by the gate.

import { CairnError, messageOf } from '../../core/errors.js';
import { logTrouble } from '../../core/vault/device-log.js';
import type { Vault } from '../../core/vault/vault.js';
import { passGate } from '../../features/governance/approvals/index.js';
import { actionOf, OWN_SERVER } from '../../features/governance/permissions/index.js';
import { TOOL_NAMES } from '../mcp/toolset-names.js';
import type { Client, ToolCall } from './client.js';

/** Cairn's own server asks the gate itself. Another server's name may begin as its does. */
function isOwnTool({ tool, mcp }: ToolCall): boolean {
  const own = mcp ? mcp.server === OWN_SERVER && mcp.tool : /^(?:mcp_+)?cairn_+(.+)/.exec(tool)?.[1];
  return TOOL_NAMES.includes(own || '');
}

/** When Cairn cannot tell, the call does not go ahead unasked. */
export function whenInDoubt({ gate }: Client, problem: unknown): object | null {
  return gate.answer(gate.asksItself ? 'ask' : 'deny', `Cairn could not judge this: ${messageOf(problem)}`);
}

/** Null leaves it to the client's own permissions. Only the person's rule or approval lifts those. */
export async function judgeToolCall(
  client: Client,
  call: ToolCall,
  open: () => Promise<Vault>,
): Promise<object | null> {
  if (isOwnTool(call)) return null;
  const { asksItself, answer } = client.gate;
  try {
    const { session, ...rest } = call;
    const action = actionOf(rest);
    const {
      action: outcome,
      rule,
      source,
    } = await passGate(await open(), action, {
      name: client.name,
      session,
      asksItself,
      leavesUnmatched: true,
    });
    const hasOpinion = outcome === 'allow' ? source === 'policy' : source !== 'default' || action.shell !== undefined;
    return hasOpinion ? answer(outcome, `Cairn: ${rule}`) : null;
  } catch (error) {
    if (error instanceof CairnError && (error.code === 'denied' || error.code === 'needs-approval'))
      return answer('deny', `Cairn: ${error.message}`);
    logTrouble(`hook ${client.name}`, error);
    return whenInDoubt(client, error);
  }
}
