// Cairn's own format, for any other agent. It is checked strictly, since whoever writes it can mend it.
import * as z from 'zod';
import { RELATIONS, ROLES } from '../../../../core/conversation/model.js';
import { toIsoTime } from '../../../../core/text/dates.js';
import type { Conversation } from '../conversation.js';
import type { Importer } from '../importer.js';
import { inlineFile } from './attachments.js';
import { withoutCairnContext } from './injected.js';
import { Thread } from './thread.js';

const time = z
  .union([z.string(), z.number()])
  .refine((value) => toIsoTime(value) !== null, 'expected ISO 8601 or Unix time')
  .nullish()
  .transform(toIsoTime);
const tokenCount = z.number().nonnegative().default(0);

const messageSchema = z
  .object({
    role: z.string().trim().toLowerCase().pipe(z.enum(ROLES)),
    text: z.string().optional(),
    content: z.string().optional(),
    time,
    model: z.string().optional(),
    reasoning: z.string().optional(),
    tool: z.object({ name: z.string(), input: z.unknown().optional(), failed: z.boolean().optional() }).optional(),
    attachments: z.array(z.object({ name: z.string(), base64: z.string().optional() })).default([]),
  })
  .refine(
    (message) => (message.text ?? message.content ?? message.tool) !== undefined || message.attachments.length > 0,
    'expected text',
  );

const conversationSchema = z.object({
  provider: z
    .string()
    .regex(/^[a-z\d][a-z\d-]{0,39}$/i, 'expected letters, digits and hyphens')
    .toLowerCase()
    .default('other'),
  id: z.union(
    [z.string().min(1), z.number().transform(String)],
    'expected an id that stays the same as the conversation grows',
  ),
  title: z.string().nullish(),
  created: time,
  updated: time,
  project: z.string().optional(),
  branch: z.string().nullish(),
  remote: z.string().nullish(),
  parent: z.object({ id: z.string(), relation: z.enum(RELATIONS) }).optional(),
  tokens: z.object({ input: tokenCount, output: tokenCount, cached: tokenCount }).optional(),
  messages: z.array(messageSchema),
});

export const generic: Importer = { document: { matches: (value) => Array.isArray(value.messages), read } };

function read(value: unknown): Conversation[] {
  const { messages, branch: gitBranch, ...conversation } = conversationSchema.parse(value);
  const thread = new Thread(conversation.parent?.relation === 'subagent');
  for (const { role, tool, ...message } of messages) {
    const text = message.text ?? message.content ?? '';
    const attachments = message.attachments.map(({ name, base64 }) => inlineFile(null, base64, name));
    thread.time = message.time;
    thread.model = message.model;
    thread.think(message.reasoning);
    if (role === 'user') thread.user(withoutCairnContext(text), attachments);
    else if (role === 'assistant') thread.assistant(text, { attachments });
    else if (role === 'tool') thread.tool(tool?.name, tool?.input, { text, failed: tool?.failed, attachments });
    else thread.system('instructions', text);
  }
  return [{ ...conversation, gitBranch, titleIsStable: true, messages: thread.finish(), branches: [] }];
}
