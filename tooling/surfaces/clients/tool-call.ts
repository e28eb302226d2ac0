// A client's hook before a tool call, answered by the gate.

import * as z from 'zod';
import { toolPurpose } from '../../core/conversation/tools.js';
import { CairnError, messageOf } from '../../core/errors.js';
import { shellWord } from '../../core/text/shell-word.js';
import { logTrouble } from '../../core/vault/device-log.js';
import { diskPath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { passGate } from '../../features/governance/approvals/index.js';
import type { Action } from '../../features/governance/permissions/index.js';
import { TOOL_NAMES } from '../mcp/toolset-names.js';
import type { Client, ToolCall } from './client.js';

const PATH_KEY = /^(?:(?:file|notebook|absolute|dir)_?)?path$|^(?:paths|target_?file|source|destination)$/i;
const PATCHED_FILE = /^\*\*\* (?:Add File|Update File|Delete File|Move to): (.+)$/gm;

/** Cairn's own server asks the gate itself. Another server's name may begin as its does. */
const isOwnTool = (tool: string): boolean => TOOL_NAMES.includes(/^(?:mcp_+)?cairn_+(.+)/.exec(tool)?.[1] ?? '');

function actionOf({ tool, input, folder }: ToolCall): Action {
  const fields = z.record(z.string(), z.unknown()).catch({ input }).parse(input);
  const purpose = toolPurpose(tool);
  const command = fields.command ?? fields.cmd;
  if (purpose === 'shell') {
    const shell = Array.isArray(command)
      ? command.map((word) => shellWord(String(word))).join(' ')
      : z.string().parse(command);
    return { tool, shell, folder: diskPath(folder, String(fields.workdir ?? fields.dir_path ?? '.')) };
  }
  const texts = Object.entries(fields).flatMap(([key, value]) =>
    [value].flat().flatMap((item) => (typeof item === 'string' ? [[key, item] as const] : [])),
  );
  const isPatch = /patch/i.test(tool);
  const paths = texts.flatMap(([key, text]) => {
    if (PATH_KEY.test(key)) return [text];
    return isPatch ? [...text.matchAll(PATCHED_FILE)].map(([, file = '']) => file.trim()) : [];
  });
  const isDeep = /grep|search_?file/i.test(tool);
  return {
    tool,
    folder,
    paths: isDeep && paths.length === 0 ? ['.'] : paths,
    isDeep,
    input,
    access: purpose === 'read' ? 'read' : 'write',
  };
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
  if (isOwnTool(call.tool)) return null;
  const { asksItself, answer } = client.gate;
  try {
    const action = actionOf(call);
    const {
      action: outcome,
      rule,
      source,
    } = await passGate(await open(), action, {
      name: client.name,
      session: call.session,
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
