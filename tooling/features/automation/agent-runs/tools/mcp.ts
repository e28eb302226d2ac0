import * as z from 'zod';
import { CairnError, messageOf } from '../../../../core/errors.js';
import { fieldsOf } from '../../../../core/guards.js';
import { loadBundle } from '../../../../core/package.js';
import { isTrusted } from '../../../../core/vault/trust.js';
import { actionOf } from '../../../governance/permissions/index.js';
import type { Agent } from '../../../skills/agents/index.js';
import { asTrustable, serversOf } from '../servers.js';
import { type AgentTool, requireToolPermission, type Workplace } from '../tool.js';

const CALL_MS = 600_000;
const resultSchema = z.object({
  content: z.array(z.object({ type: z.string(), text: z.string().optional() })).default([]),
  isError: z.boolean().default(false),
});

/** An agent names a server as `mcp__NAME` or `NAME/*`, and one of its tools as `mcp__NAME__TOOL` or `NAME/TOOL`. */
export async function mcpTools(
  place: Workplace,
  agent: Agent,
  warn: (text: string) => void,
): Promise<{ tools: AgentTool[]; close(): Promise<unknown> }> {
  const wanted = agent.tools
    .map((tool) => tool.replace(/^([\w-]+)\//, 'mcp__$1__').replace(/__\*$/, ''))
    .filter((tool) => tool.startsWith('mcp__'));
  const tools = [] as AgentTool[];
  const clients = [] as { close(): Promise<void> }[];
  for (const [name, server] of wanted.length > 0 ? serversOf(place.vault) : []) {
    if (!wanted.some((tool) => `${tool}__`.startsWith(`mcp__${name}__`))) continue;
    try {
      if (!isTrusted(place.vault.root, asTrustable(name, server))) throw new Error('it waits for `cairn trust`');
      const { connect } = loadBundle<typeof import('../mcp-client.js')>('mcp-client');
      // Not in the working folder, where a relative path in its command could lead to anything.
      const client = await connect(server, { cwd: place.vault.root, actor: place.caller.name, signal: place.signal });
      clients.push(client);
      let page = await client.listTools();
      const offered = [...page.tools];
      while (page.nextCursor && offered.length < 1000 && page.tools.length > 0) {
        page = await client.listTools({ cursor: page.nextCursor });
        offered.push(...page.tools);
      }
      for (const { name: own, description = '', inputSchema: schema, annotations } of offered) {
        const tool = `mcp__${name}__${own}`;
        const isParallel = annotations?.readOnlyHint === true;
        if (!wanted.includes(tool) && !wanted.includes(`mcp__${name}`)) continue;
        async function run(input: unknown): Promise<string> {
          const action = actionOf({ tool, input, mcp: { server: name, tool: own }, folder: place.folder });
          await requireToolPermission(place, { ...action, otherwise: isParallel ? 'allow' : 'ask' });
          const { content, isError } = resultSchema.parse(
            await client.callTool({ name: own, arguments: fieldsOf(input) }, undefined, {
              signal: place.signal,
              timeout: CALL_MS,
            }),
          );
          const text = content.map((part) => part.text ?? `[${part.type}]`).join('\n');
          if (isError) throw new CairnError('failed', text);
          return text;
        }
        tools.push({ name: tool.replace(/[^\w-]/g, '_').slice(0, 64), description, schema, isParallel, run });
      }
    } catch (error) {
      warn(`The MCP server ${name} is skipped: ${messageOf(error)}.`);
    }
  }
  return { tools, close: () => Promise.allSettled(clients.map((client) => client.close())) };
}
