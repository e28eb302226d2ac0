import type { Vault } from '../../core/vault/vault.js';
import { type AgentTool, jsonSchemaOf, type Workplace } from '../../features/automation/agent-runs/index.js';
import { callTool } from './call.js';
import { type Connection, errorForModel } from './tool.js';
import { toolsOf } from './tools/index.js';
import { TOOLSET_NAMES } from './toolset-names.js';

/** The MCP tools, for an agent that Cairn runs itself. */
export function vaultTools({ vault, project, caller }: Workplace, notes: Vault): AgentTool[] {
  const connection: Connection = {
    vault: notes,
    home: vault,
    caller,
    folder: project,
    id: caller.session ?? caller.name,
    readOnly: false,
    room: undefined,
    toolsets: [...TOOLSET_NAMES],
    seen: new Map(),
  };
  return toolsOf(connection).map((tool) => ({
    name: tool.name,
    description: tool.description,
    schema: jsonSchemaOf(tool.input),
    isParallel: tool.onlyReads,
    run: (input) =>
      callTool(tool, connection, input).then(JSON.stringify, (error: unknown) =>
        Promise.reject(new Error(errorForModel(error))),
      ),
  }));
}
