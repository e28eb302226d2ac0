// A bundle of its own, since few agents use an MCP server.
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { packageVersion } from '../../../core/package.js';
import type { McpServer } from '../../../core/settings/sections/mcp-servers.js';
import { ACTOR_VARIABLE } from '../../../core/vault/person.js';

export async function connect(
  server: McpServer,
  { cwd, actor, signal }: { cwd: string; actor: string; signal: AbortSignal },
): Promise<Client> {
  const client = new Client({ name: 'cairn', version: packageVersion() });
  const transport =
    'url' in server
      ? new StreamableHTTPClientTransport(new URL(server.url), {
          requestInit: {
            redirect: 'error',
            headers: server.key_env ? { authorization: `Bearer ${process.env[server.key_env]}` } : {},
          },
        })
      : new StdioClientTransport({
          command: server.command,
          args: server.args,
          cwd,
          stderr: 'ignore',
          env: {
            ...Object.fromEntries(server.env.map((name) => [name, process.env[name] ?? ''])),
            [ACTOR_VARIABLE]: actor,
          },
        });
  await client.connect(transport, { signal, timeout: 30_000 });
  return client;
}
