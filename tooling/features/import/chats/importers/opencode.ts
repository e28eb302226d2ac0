import { join } from 'node:path';
import * as z from 'zod';
import { sumTokens } from '../../../../core/conversation/model.js';
import { fieldsOf } from '../../../../core/guards.js';
import type { Database } from '../../../../core/index/database.js';
import { isProperties } from '../../../../core/note/properties.js';
import { readJson, type SourceFile } from '../../files/source-file.js';
import type { Conversation } from '../conversation.js';
import type { Importer } from '../importer.js';
import { fileAtUrl } from './attachments.js';
import { withoutCairnContext } from './injected.js';
import { anything, count, flag, listOf, maybe, parseEmbedded, text, time } from './lenient.js';
import { Thread } from './thread.js';
import { valueText } from './tool-text.js';

const times = maybe(z.object({ created: time, updated: time, start: time }));
const filePart = z.object({ url: text, filename: text });
const stateSchema = z.object({
  status: text,
  input: anything,
  output: anything,
  error: anything,
  content: listOf(z.object({ text })),
  time: times,
  metadata: maybe(z.object({ exit: count })),
  attachments: listOf(filePart),
});
const partSchema = filePart.extend({
  id: text,
  type: text,
  text,
  synthetic: flag,
  tool: text,
  name: text,
  state: maybe(stateSchema),
});
const messageSchema = z.object({
  id: text,
  role: text,
  type: text,
  text,
  time: times,
  modelID: text,
  model: maybe(z.object({ id: text })),
  summary: anything,
  parts: listOf(partSchema),
  content: listOf(partSchema),
  tokens: maybe(
    z.object({ input: count, output: count, reasoning: count, cache: maybe(z.object({ read: count, write: count })) }),
  ),
  error: maybe(z.object({ name: text, data: maybe(z.object({ message: text })) })),
});
const sessionSchema = z.object({
  id: z.string().regex(/^[\w-]+$/),
  title: text,
  directory: text,
  location: maybe(z.object({ directory: text })),
  parentID: text,
  time: times,
});

type ChatMessage = z.output<typeof messageSchema>;

const PLACEHOLDER_TITLE = /^(?:New|Child) session - /;
const isStoredSession = (value: Record<string, unknown>): boolean =>
  String(value.id).startsWith('ses_') && isProperties(value.time);

export const opencode: Importer = {
  document: {
    matches: (value) => (isProperties(value.info) && Array.isArray(value.messages)) || isStoredSession(value),
    read: (value, file) =>
      isStoredSession(value as Record<string, unknown>) ? readStorage(value, file) : [readExport(value)],
  },
  database: { tables: ['session', 'message', 'part'], read: readDatabase },
  companions: /(?:^|\/)(?:message\/ses_[^/]+|part\/msg_[^/]+|storage\/(?:project|session_diff|todo))\/[^/]+\.json$/,
  histories: (home) => {
    const folder = join(process.env.XDG_DATA_HOME || join(home, '.local', 'share'), 'opencode');
    return [
      { folder, files: /^opencode[\w-]*\.db$/, depth: 0 },
      { folder: join(folder, 'storage', 'session'), files: /\.json$/, depth: 1 },
    ];
  },
};

function readExport(value: unknown): Conversation {
  const { info, messages } = value as { info: unknown; messages: unknown[] };
  // Version 2 has no `info` around a message.
  return toConversation(
    info,
    messages.map((item) =>
      isProperties(item) && isProperties(item.info) ? { ...item.info, parts: item.parts } : item,
    ),
  );
}

/** The older store: a file for each session, message and part. The database wins where both hold a session. */
async function readStorage(session: unknown, file: SourceFile): Promise<Conversation[]> {
  const readAll = async (folder: string): Promise<Record<string, unknown>[]> => {
    const values = [];
    for (const stored of file.near(`../../${folder}`)) values.push(await readJson(stored).catch(() => null));
    return values.filter(isProperties).filter(({ id }) => /^[\w-]+$/.test(String(id)));
  };
  const messages = await readAll(`message/${sessionSchema.parse(session).id}`);
  for (const message of messages) message.parts = await readAll(`part/${message.id}`);
  return [{ ...toConversation(session, byCreation(messages)), partial: true }];
}

function byCreation(messages: Record<string, unknown>[]): Record<string, unknown>[] {
  const key = (message: Record<string, unknown>): string => `${times.parse(message.time)?.created} ${message.id}`;
  return messages.sort((a, b) => (key(a) < key(b) ? -1 : 1));
}

function* readDatabase(db: Database, session?: string): Iterable<() => Conversation> {
  const stored = (sql: string, id: unknown): Record<string, unknown>[] =>
    db
      .all<{ id: string; data: string }>(sql, String(id))
      .map((row) => ({ ...fieldsOf(parseEmbedded(row.data)), id: row.id }));
  for (const row of db.all<Record<string, unknown>>('SELECT * FROM session ORDER BY id')) {
    if (session !== undefined && row.id !== session && row.parent_id !== session) continue;
    yield () => {
      const messages = stored('SELECT id, data FROM message WHERE session_id = ? ORDER BY time_created, id', row.id);
      for (const message of messages)
        message.parts = stored('SELECT id, data FROM part WHERE message_id = ? ORDER BY id', message.id);
      return toConversation(
        { ...row, parentID: row.parent_id, time: { created: row.time_created, updated: row.time_updated } },
        messages,
      );
    };
  }
}

function toConversation(info: unknown, items: unknown[]): Conversation {
  const session = sessionSchema.parse(info);
  const messages = listOf(messageSchema).parse(items);
  const thread = new Thread(Boolean(session.parentID));
  for (const message of messages) addMessage(thread, message);
  const used = messages.map(
    ({ tokens: t }) =>
      t && { input: t.input + (t.cache?.write ?? 0), output: t.output + t.reasoning, cached: t.cache?.read ?? 0 },
  );
  return {
    provider: 'opencode',
    id: session.id,
    created: session.time?.created,
    updated: session.time?.updated,
    title: PLACEHOLDER_TITLE.test(session.title ?? '') ? undefined : session.title,
    project: session.directory ?? session.location?.directory,
    parent: session.parentID ? { id: session.parentID, relation: 'subagent' } : undefined,
    tokens: sumTokens(used),
    messages: thread.finish(),
    branches: [],
  };
}

function addMessage(thread: Thread, message: ChatMessage): void {
  const parts = [...message.parts, ...message.content].filter((part) => !part.synthetic);
  const written = [message.text, ...parts.map((part) => (part.type === 'text' ? part.text : ''))]
    .filter(Boolean)
    .join('\n\n');
  const role = message.role ?? message.type;
  thread.time = message.time?.created ?? null;
  if (role === 'user') {
    const files = parts.filter((part) => part.type === 'file').map(({ url, filename }) => fileAtUrl(url, filename));
    thread.user(withoutCairnContext(unquoted(written.trim())), files);
    return;
  }
  if (message.summary === true || role === 'compaction') {
    thread.system('summary', written || (typeof message.summary === 'string' ? message.summary : ''));
    return;
  }
  if (role !== 'assistant') return;
  thread.model = message.modelID ?? message.model?.id;
  thread.assistant(message.text ?? '');
  for (const { type, text: words, tool, name, state } of parts) {
    if (type === 'text') thread.assistant(words ?? '');
    else if (type === 'reasoning') thread.think(words);
    if (type !== 'tool') continue;
    thread.time = state?.time?.start ?? thread.time;
    thread.tool(tool ?? name, state?.input, {
      text: valueText(state?.output ?? state?.error) || (state?.content ?? []).map((item) => item.text).join('\n'),
      failed: state?.status === 'error' || Boolean(state?.metadata?.exit),
      attachments: state?.attachments.map(({ url, filename }) => fileAtUrl(url, filename)),
    });
  }
  const error = message.error?.data?.message ?? message.error?.name;
  thread.system('notice', error);
  thread.stop(error);
}

/** `opencode run` stores an argument of several words inside quotes, with its own quotes escaped. */
function unquoted(prompt: string): string {
  const inside = prompt.slice(1, -1);
  const isWrapped = prompt.startsWith('"') && prompt.endsWith('"') && inside.includes(' ') && !/(?<!\\)"/.test(inside);
  return isWrapped ? inside.replaceAll('\\"', '"') : prompt;
}
