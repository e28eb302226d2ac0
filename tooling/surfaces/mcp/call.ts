import { validate } from '../../core/validate.js';
import { SELF } from '../../core/vault/members.js';
import { passGate } from '../../features/governance/approvals/index.js';
import { OWN_SERVER } from '../../features/governance/permissions/index.js';
import { callElsewhere, otherVaultOf } from './across.js';
import type { Connection, Tool } from './tool.js';

/** MCP, the HTTP API and the agent runner all call a tool this way. What writes passes the gate first. */
export async function callTool(tool: Tool, connection: Connection, given: unknown): Promise<Record<string, unknown>> {
  const { home: vault = connection.vault, caller, room, session = connection.id } = connection;
  const input = validate(tool.input, given, 'usage', tool.name);
  const other = otherVaultOf(tool, connection, input);
  const { vault: _name, ...own } = other?.input ?? input;
  if (other && other.name !== SELF) return tool.output.parse(await callElsewhere(tool, connection, other.name, own));
  if (!tool.onlyReads) {
    const paths = await tool.touches?.(connection, own);
    await passGate(
      vault,
      {
        tool: tool.name,
        mcp: { server: OWN_SERVER, tool: tool.name },
        folder: vault.root,
        project: connection.folder,
        paths,
        input,
        otherwise: 'allow',
      },
      { session, room, ...caller },
    );
  }
  return tool.output.parse(await tool.run(connection, own));
}
