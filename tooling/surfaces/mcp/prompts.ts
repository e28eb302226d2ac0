import type { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import {
  ErrorCode,
  GetPromptRequestSchema,
  ListPromptsRequestSchema,
  McpError,
  type Prompt,
} from '@modelcontextprotocol/sdk/types.js';
import { clip } from '../../core/text/lines.js';
import { buildContext } from '../../features/memory/context/index.js';
import { composePrompt, loadAgent } from '../../features/skills/agents/index.js';
import { definitionsOf } from '../../features/skills/index.js';
import type { Connection } from './tool.js';
import { padOf } from './tools/session.js';

interface Offer extends Prompt {
  text(values: Record<string, string>): Promise<string> | string;
}

function ownPrompts(connection: Connection): Offer[] {
  const { vault, room, folder, readOnly } = connection;
  const withContext = async (query: string, request: string): Promise<string> =>
    `${(await buildContext(vault, { query, project: folder ?? vault.root, room, onlyRoom: room !== undefined, session: padOf(connection) })).text}\n---\n\n${request}`;
  const recall: Offer = {
    name: 'recall',
    description: 'Sum up what the vault knows about a topic',
    arguments: [{ name: 'topic', required: true }],
    text: ({ topic = '' }) =>
      withContext(
        topic,
        `Sum up what is known about this, and cite each note by its path. Search further if that is not enough.\n\nTopic: ${topic}`,
      ),
  };
  const catchUp: Offer = {
    name: 'catch_up',
    description: 'Say where the work on this project stands',
    text: () =>
      withContext('', 'Tell me in a few lines what was done lately, what is still open, and what you would do next.'),
  };
  const wrapUp: Offer = {
    name: 'wrap_up',
    description: 'Keep what this session has taught',
    text: () =>
      'Look back over this session. Store each preference, decision and fix that will matter again with the remember tool, superseding what it corrects. Leave out what held only for this task. Then list what you stored.',
  };
  return readOnly ? [recall, catchUp] : [recall, catchUp, wrapUp];
}

function agentPrompts({
  vault: { root },
  room,
  folder = null,
}: Pick<Connection, 'vault' | 'room'> & { folder?: string | null }): Offer[] {
  return (room === undefined ? definitionsOf(root, 'agent', folder) : []).map(({ id, name, description }) => ({
    name: id === 'recall' ? 'recall-agent' : id,
    title: name,
    description: clip(description, 300),
    arguments: [{ name: 'task' }],
    text: ({ task }) => composePrompt(root, loadAgent(root, id, folder)) + (task ? `\n# Task\n\n${task}\n` : ''),
  }));
}

/** These use the SDK's lower level, so that an agent that has just been written is offered too. */
export function addPrompts({ server }: McpServer, connection: Connection): void {
  const offers = (): Offer[] => [...ownPrompts(connection), ...agentPrompts(connection)];
  server.registerCapabilities({ prompts: {} });
  server.setRequestHandler(ListPromptsRequestSchema, () => ({
    prompts: offers().map(({ text: _text, ...prompt }) => prompt),
  }));
  server.setRequestHandler(GetPromptRequestSchema, async ({ params: { name, arguments: values = {} } }) => {
    const offer = offers().find((known) => known.name === name);
    const missing = offer?.arguments?.find((argument) => argument.required && !values[argument.name]);
    if (!offer || missing)
      throw new McpError(
        ErrorCode.InvalidParams,
        missing ? `${name} needs ${missing.name}.` : `There is no prompt ${name}.`,
      );
    return { messages: [{ role: 'user', content: { type: 'text', text: await offer.text(values) } }] };
  });
}
