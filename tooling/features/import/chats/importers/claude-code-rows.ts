import * as z from 'zod';
import { blocks, filesOf, resultOf, textsOf } from './content-blocks.js';
import { injectionRemover, tagContent } from './injected.js';
import { count, flag, maybe, text, time } from './lenient.js';
import type { Thread } from './thread.js';

const usage = z.object({
  input_tokens: count,
  output_tokens: count,
  cache_creation_input_tokens: count,
  cache_read_input_tokens: count,
});

export const rowSchema = z.object({
  // Other rows repeat messages or hold tool schemas, and can be most of the file.
  type: z.enum([
    'user',
    'assistant',
    'system',
    'attachment',
    'progress',
    'queue-operation',
    'summary',
    'custom-title',
    'ai-title',
  ]),
  uuid: text,
  parentUuid: text,
  logicalParentUuid: text,
  sessionId: text,
  agentId: text,
  timestamp: time,
  cwd: text,
  gitBranch: text,
  isSidechain: flag,
  isMeta: flag,
  isCompactSummary: flag,
  isApiErrorMessage: flag,
  operation: text,
  content: text,
  summary: text,
  leafUuid: text,
  customTitle: text,
  aiTitle: text,
  message: maybe(z.object({ id: text, model: text, content: blocks, usage: maybe(usage) })),
  attachment: maybe(z.object({ type: text, prompt: blocks, commandMode: text })),
});

export type Row = z.output<typeof rowSchema>;

const withoutInjected = injectionRemover(
  'system-reminder',
  'ide_\\w+',
  'local-command-\\w+',
  'command-(?:message|contents)',
  'task-notification',
  '(?:user-prompt-submit|session-start)-hook',
  'bash-std(?:out|err)',
);
const INTERRUPTION = /^\[Request interrupted by user[^\]]*\]$/;

/** What the person typed in this row, without what the client wrapped around it. */
export function typedText(row: Row): string {
  if (row.type === 'queue-operation') return withoutInjected(row.content ?? '');
  const isQueued = row.attachment?.type === 'queued_command' && row.attachment.commandMode !== 'task-notification';
  if (!isQueued && (row.type !== 'user' || row.isMeta || row.isCompactSummary)) return '';
  const content = (isQueued ? row.attachment?.prompt : row.message?.content) ?? [];
  return textsOf(content).map(withoutInjected).filter(Boolean).join('\n\n');
}

/** A row at which the person could have rewound: a prompt, not a tool's result or an interruption. */
export function isPrompt(row: Row): boolean {
  const typed = row.type === 'user' ? typedText(row) : '';
  return (
    typed !== '' && !INTERRUPTION.test(typed) && !row.message?.content.some((block) => block.type === 'tool_result')
  );
}

/** `previous` is the assistant row before this one: one reply spans several rows with the same message id. */
export function addRow(thread: Thread, row: Row, previous: Row | undefined): void {
  thread.time = row.timestamp;
  const content = row.message?.content ?? [];
  if (row.type === 'assistant') {
    addReply(thread, row, Boolean(row.message?.id) && previous?.message?.id === row.message?.id);
  } else if (row.isCompactSummary) {
    thread.system('summary', textsOf(content).join('\n\n'));
  } else if (!row.isMeta) {
    for (const block of content.filter(({ type }) => type === 'tool_result')) {
      const result = resultOf(block);
      thread.result(block.tool_use_id, { ...result, text: withoutReminders(result.text) });
    }
    addPrompt(thread, typedText(row), row);
  }
}

/** The client appends these to a tool's output. Anything earlier in it may be a file's own content. */
function withoutReminders(output: string): string {
  const start = output.trimEnd().endsWith('</system-reminder>') ? output.lastIndexOf('<system-reminder>') : -1;
  return start < 0 ? output : output.slice(0, start);
}

function addReply(thread: Thread, { message, isApiErrorMessage }: Row, continues: boolean): void {
  if (message?.model === '<synthetic>') {
    const notice = textsOf(message.content).join('\n\n');
    thread.system('notice', notice);
    if (isApiErrorMessage) thread.stop(notice);
    return;
  }
  thread.model = message?.model;
  for (const [at, block] of (message?.content ?? []).entries()) {
    if (block.type === 'text') thread.assistant(block.text ?? '', { continues: continues || at > 0 });
    else if (block.type === 'thinking') thread.think(block.thinking);
    else if (block.type?.endsWith('tool_use')) thread.call(block.id, block.name, block.input);
    else if (block.type?.endsWith('tool_result')) thread.result(block.tool_use_id, resultOf(block));
  }
}

function addPrompt(thread: Thread, typed: string, row: Row): void {
  const command = typed.startsWith('<command-') ? tagContent(typed, 'command-name') : undefined;
  const shell = typed.startsWith('<bash-input>') ? tagContent(typed, 'bash-input') : undefined;
  const attachments = filesOf(row.message?.content ?? row.attachment?.prompt ?? []);
  if (command !== undefined) {
    const words = [
      tagContent(typed, 'command-args'),
      typed.replace(/<command-(name|args)>[\s\S]*?(?:<\/command-\1>|$)/g, '').trim(),
    ].filter(Boolean);
    if (words.length > 0) thread.user([command, ...words].join(' '), attachments);
    else thread.system('notice', command);
  } else if (shell !== undefined) thread.system('notice', `! ${shell}`);
  else if (INTERRUPTION.test(typed)) thread.system('notice', typed.slice(1, -1));
  else thread.user(typed, attachments);
}
