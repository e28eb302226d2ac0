// The MCP servers that an agent may use.

import { toYaml } from '../../../core/note/compose.js';
import { type McpServer, mcpServersSection } from '../../../core/settings/sections/mcp-servers.js';
import { readSection } from '../../../core/settings/settings.js';
import type { Trustable } from '../../../core/vault/trust.js';
import type { Vault } from '../../../core/vault/vault.js';

export const serversOf = ({ root }: Vault): [string, McpServer][] =>
  Object.entries(readSection(root, 'mcp_servers', mcpServersSection));

export const asTrustable = (name: string, server: McpServer): Trustable => ({
  id: `mcp:${name}`,
  content: toYaml(server),
});
export const trustableServers = (vault: Vault): Trustable[] => serversOf(vault).map((pair) => asTrustable(...pair));
