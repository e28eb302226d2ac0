import * as z from 'zod';
import { isProperties } from '../../../../core/note/properties.js';
import type { SourceAttachment } from '../conversation.js';
import { fileAtUrl, inlineFile } from './attachments.js';
import { injectionRemover } from './injected.js';
import { anything, count, flag, listOf, maybe, parseEmbedded, text, time } from './lenient.js';
import type { Thread, ToolResult } from './thread.js';
import { valueText } from './tool-text.js';

const part = z.object({ text, image_url: text });
const parts = listOf(z.preprocess((item) => (typeof item === 'string' ? { text: item } : item), part));
const usage = z.object({ input_tokens: count, cached_input_tokens: count, output_tokens: count });

const itemSchema = z.object({
  type: text,
  id: text,
  role: text,
  name: text,
  namespace: text,
  call_id: text,
  status: text,
  success: flag,
  message: text,
  text,
  content: parts,
  summary: parts,
  arguments: anything,
  input: anything,
  action: anything,
  output: anything,
  server: text,
  tool: text,
  result: anything,
  command: anything,
  aggregated_output: text,
  exit_code: count,
  revised_prompt: text,
  changes: maybe(z.record(z.string(), z.unknown())),
  invocation: maybe(z.object({ server: text, tool: text, arguments: anything })),
});

const payloadSchema = itemSchema.extend({
  cwd: text,
  model: text,
  turn_id: text,
  forked_from_id: text,
  parent_thread_id: text,
  thread_name: text,
  num_turns: count,
  reason: text,
  error: maybe(z.object({ message: text })),
  timestamp: time,
  git: maybe(z.object({ branch: text, repository_url: text })),
  history_base: maybe(z.object({ thread_id: text })),
  source: maybe(z.object({ subagent: anything })),
  info: maybe(z.object({ total_token_usage: maybe(usage) })),
  item: maybe(itemSchema),
});

/** The oldest logs have a bare header, and items with nothing around them. */
function wrapped(row: unknown): unknown {
  if (!isProperties(row) || 'payload' in row) return row;
  return { type: 'type' in row ? 'response_item' : 'id' in row ? 'session_meta' : undefined, payload: row };
}

export const rowSchema = z.preprocess(
  wrapped,
  z.object({
    type: z.enum(['session_meta', 'turn_context', 'response_item', 'event_msg', 'compacted']),
    timestamp: time,
    payload: payloadSchema,
  }),
);

export type Row = z.output<typeof rowSchema>;
type Item = z.output<typeof itemSchema>;

/** Something said or thought, which the log may hold twice: as an event and as an item for the model. */
export interface Utterance {
  speaker: 'user' | 'assistant' | 'reasoning';
  text: string;
  attachments: SourceAttachment[];
}

const SPEAKERS: Record<string, Utterance['speaker']> = {
  user_message: 'user',
  UserMessage: 'user',
  agent_message: 'assistant',
  AgentMessage: 'assistant',
  reasoning: 'reasoning',
};
const withoutInjected = injectionRemover(
  'environment_context',
  'user_instructions',
  'turn_aborted',
  'subagent_notification',
);
const INJECTED_PART = /^(?:# AGENTS\.md instructions|<\/?image\b[^>]*>$|<([\w -]+)>[\s\S]*<\/\1>$)/;
const REQUEST_HEADING = '## My request for Codex:';

export function utteranceOf({ type, payload }: Row): Utterance | undefined {
  const item = payload.item ?? payload;
  const role = item.role === 'user' || item.role === 'assistant' ? item.role : undefined;
  // As an item, `agent_message` is what one agent sends another.
  const isBetweenAgents = type === 'response_item' && item.type === 'agent_message';
  const speaker =
    role ?? (Object.hasOwn(SPEAKERS, item.type ?? '') && !isBetweenAgents ? SPEAKERS[item.type ?? ''] : undefined);
  if (!speaker || type === 'compacted') return undefined;
  const content = speaker === 'reasoning' && item.summary.length > 0 ? item.summary : item.content;
  let texts = [item.message, ...content.map((piece) => piece.text)].flatMap((piece) => piece || []);
  if (speaker === 'user') {
    // Events hold only what was typed, so there a prompt that is one XML element is the person's.
    texts = texts.filter((piece) => type === 'event_msg' || !INJECTED_PART.test(piece.trim())).map(withoutInjected);
    texts = texts.map((piece) => (piece.startsWith('# ') ? (piece.split(REQUEST_HEADING).at(-1) ?? '') : piece));
  }
  const attachments = content.flatMap(({ image_url }) => (image_url ? [fileAtUrl(image_url)] : []));
  return { speaker, text: texts.join('\n\n').trim(), attachments };
}

/** Why the turn broke off, if this row says that it did. */
export function stopOf({ type, payload }: Row): string | null | undefined {
  if (type !== 'event_msg') return undefined;
  if (payload.type === 'turn_aborted') return `Turn aborted: ${payload.reason ?? 'interrupted'}`;
  if (payload.type === 'error') return payload.message;
  return payload.type === 'task_complete' ? payload.error?.message : undefined;
}

const outputSchema = z.object({
  output: text,
  content: parts,
  isError: flag,
  metadata: maybe(z.object({ exit_code: count })),
});

function resultOf(raw: unknown): ToolResult {
  const value = parseEmbedded(raw);
  const wrapper = outputSchema.safeParse(isProperties(value) ? (value.Ok ?? value) : null).data;
  const pieces = wrapper?.content.length ? wrapper.content : typeof raw === 'string' ? [] : parts.parse(raw);
  const attachments = pieces.flatMap(({ image_url }) => (image_url ? [fileAtUrl(image_url)] : []));
  const joined = pieces.flatMap((piece) => piece.text ?? []).join('\n');
  const output = wrapper?.output ?? (joined !== '' || attachments.length > 0 ? joined : valueText(raw));
  const exitCode =
    wrapper?.metadata?.exit_code ??
    Number(/^(?:Process exited with code|Exit code:) (-?\d+)/m.exec(output.slice(0, 300))?.[1] ?? 0);
  return {
    text: output,
    attachments,
    failed: exitCode !== 0 || wrapper?.isError || (isProperties(value) && 'Err' in value),
  };
}

/** Adds a row that is a tool's call or result. Events add only the calls that no item recorded. */
export function addToolRow(thread: Thread, { type, payload }: Row, itemCalls: ReadonlySet<unknown>): void {
  const item: Item = payload.item ?? payload;
  const kind = item.type ?? '';
  if (type === 'response_item') {
    const name = [item.namespace, item.name ?? kind.replace(/_call$/, '')].filter(Boolean).join('__');
    if (kind === 'image_generation_call')
      thread.tool(name, item.revised_prompt, {
        text: '',
        attachments: [inlineFile('image/png', valueText(item.result))],
      });
    else if (kind.endsWith('_call')) thread.call(item.call_id, name, item.arguments ?? item.input ?? item.action);
    else if (kind.endsWith('_output')) thread.result(item.call_id, resultOf(item.output));
    else if (kind === 'agent_message')
      thread.system('task', item.content.flatMap((piece) => piece.text ?? []).join('\n\n'));
  } else if (!itemCalls.has(item.call_id ?? item.id)) {
    const { server, tool, arguments: input } = item.invocation ?? item;
    if (kind === 'McpToolCall' || kind === 'mcp_tool_call_end')
      thread.tool(`mcp__${server}__${tool}`, input, resultOf(item.result));
    else if (kind === 'FileChange' && item.status === 'completed')
      thread.changedBy('exec', Object.keys(item.changes ?? {}));
    else if (kind === 'CommandExecution' || kind === 'exec_command_end') {
      thread.tool(
        'shell',
        { command: item.command },
        { text: item.aggregated_output ?? '', failed: item.exit_code !== 0 },
      );
    }
  }
}
