import type { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import * as z from 'zod';
import type { Vault } from '../../../core/vault/vault.js';
import { search } from '../../../features/search/index.js';

const MAX_RESULTS = 100;

const hit = z.object({
  path: z.string(),
  title: z.string(),
  type: z.string(),
  score: z.number(),
  line: z.number(),
  snippet: z.string(),
  matches: z.array(z.array(z.number())),
});

export function addSearchTool(server: McpServer, vault: Vault): void {
  server.registerTool(
    'search',
    {
      title: 'Search notes and conversations',
      description:
        'Finds notes and past conversations, best first, each with a snippet. Use it when the person refers to earlier work, a decision or a preference. A whole question works, and a date in it favours notes from then.',
      inputSchema: search.input
        .pick({ query: true, archived: true })
        .extend({ limit: z.int().min(1).max(MAX_RESULTS).default(10) }),
      outputSchema: z.object({ results: z.array(hit), warnings: z.array(z.string()).optional() }),
      annotations: { readOnlyHint: true, openWorldHint: false },
    },
    async (input) => {
      const found = await search(vault, input);
      return { content: [{ type: 'text', text: JSON.stringify(found) }], structuredContent: { ...found } };
    },
  );
}
