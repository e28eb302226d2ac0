import type { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import type { GetPromptResult } from '@modelcontextprotocol/sdk/types.js';
import * as z from 'zod';
import { buildContext } from '../../features/context/index.js';
import type { Connection } from './tool.js';

export const asPrompt = (text: string): GetPromptResult => ({
  messages: [{ role: 'user', content: { type: 'text', text } }],
});

export function addPrompts(server: McpServer, { vault, room, folder, readOnly }: Connection): void {
  const contextFor = async (query: string): Promise<string> =>
    (await buildContext(vault, { query, project: folder ?? vault.root, room, onlyRoom: room !== undefined })).text;

  server.registerPrompt(
    'recall',
    {
      title: 'Recall a topic',
      description: 'Sum up what the vault knows about a topic',
      argsSchema: { topic: z.string() },
    },
    async ({ topic }) =>
      asPrompt(
        `${await contextFor(topic)}\n---\n\nSum up what is known about this, and cite each note by its path. Search further if that is not enough.\n\nTopic: ${topic}`,
      ),
  );
  server.registerPrompt(
    'catch_up',
    { title: 'Catch up', description: 'Say where the work on this project stands' },
    async () =>
      asPrompt(
        `${await contextFor('')}\n---\n\nTell me in a few lines what was done lately, what is still open, and what you would do next.`,
      ),
  );
  if (readOnly) return;
  server.registerPrompt('wrap_up', { title: 'Wrap up', description: 'Keep what this session has taught' }, () =>
    asPrompt(
      'Look back over this session. Store each preference, decision and fix that will matter again with the remember tool, superseding what it corrects. Leave out what held only for this task. Then list what you stored.',
    ),
  );
}
