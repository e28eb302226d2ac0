import { join } from 'node:path';
import * as z from 'zod';
import { type Branch, sumTokens } from '../../../../core/conversation/model.js';
import { sha256 } from '../../../../core/hash.js';
import { isProperties } from '../../../../core/note/properties.js';
import { readBytes, readJson, type SourceFile } from '../../files/source-file.js';
import type { Conversation, SourceMessage } from '../conversation.js';
import type { Importer } from '../importer.js';
import { filesOf, parts, resultOf, textOf } from './gemini-parts.js';
import { injectionRemover } from './injected.js';
import { anything, collect, count, listOf, maybe, text, time } from './lenient.js';
import { Thread } from './thread.js';
import { valueText } from './tool-text.js';

const messageSchema = z.object({
  id: text,
  type: z.string(),
  timestamp: time,
  model: text,
  content: parts,
  displayContent: parts,
  thoughts: listOf(z.object({ subject: text, description: text })),
  toolCalls: listOf(
    z.object({ id: text, name: text, args: anything, status: text, result: parts, resultDisplay: anything }),
  ),
  tokens: maybe(z.object({ input: count, output: count, cached: count, thoughts: count })),
});
const messages = listOf(messageSchema);
const sessionSchema = z.object({
  sessionId: z.string(),
  projectHash: text,
  kind: text,
  summary: text,
  startTime: time,
  directories: listOf(z.string()),
});
const patchSchema = z.object({ updates: listOf(z.object({ id: z.string(), content: parts })) });
const projectsSchema = z.object({ projects: z.record(z.string(), z.unknown()) });

type ChatMessage = z.output<typeof messageSchema>;

const withoutInjected = injectionRemover('session_context', 'hook_context');
const isHeader = (value: Record<string, unknown>): boolean => 'sessionId' in value && 'projectHash' in value;

export const geminiCli: Importer = {
  // Resuming a session of this older form starts a log beside it, which takes over.
  document: {
    matches: (value) => isHeader(value) && Array.isArray(value.messages),
    read: (value, file) => replay([value as Record<string, unknown>], file, true),
  },
  log: {
    matches: isHeader,
    read: async (rows, file) => replay(await collect(rows, z.record(z.string(), z.unknown())), file, false),
  },
  companions: /(?:^|\/)logs\.json$/,
  histories: (home) => [
    {
      folder: join(process.env.GEMINI_CLI_HOME || home, '.gemini', 'tmp'),
      files: /^[^/]+\/chats\/.*\.jsonl?$/,
      depth: 3,
    },
  ],
};

async function replay(rows: Record<string, unknown>[], file: SourceFile, partial: boolean): Promise<Conversation[]> {
  const metadata = {};
  let current = new Map<unknown, ChatMessage>();
  const setAside: { kind: Branch['kind']; after: ChatMessage[]; messages: ChatMessage[] }[] = [];
  for (const row of rows) {
    const set = isProperties(row.$set) ? row.$set : isHeader(row) ? row : undefined;
    const list = typeof row.$rewindTo === 'string' || set?.messages ? [...current.values()] : [];
    if (set) Object.assign(metadata, set);
    if (set && Array.isArray(set.messages)) {
      current = new Map(messages.parse(set.messages).map((message) => [message.id ?? message, message]));
      // Compression replaces the list for the model's sake. What was said is still worth keeping.
      const stillHeld = new Set([...current.values()].map((message) => textOf(message.content)));
      setAside.push({
        kind: 'dropped',
        after: [],
        messages: list.filter((old) => !current.has(old.id) && !stillHeld.has(textOf(old.content))),
      });
    } else if (typeof row.$rewindTo === 'string') {
      const withdrawn = list.splice(
        Math.max(
          0,
          list.findIndex((message) => message.id === row.$rewindTo),
        ),
      );
      current = new Map(list.map((message) => [message.id ?? message, message]));
      setAside.push({ kind: 'abandoned', after: list, messages: withdrawn });
    } else if (row.$patch) {
      // Its `removeIds` trims the model's context, and is not applied: the person did say those things.
      for (const { id, content } of patchSchema.safeParse(row.$patch).data?.updates ?? []) {
        const message = current.get(id);
        if (message && textOf(content) !== '') message.content = content;
      }
    } else if (!set) {
      for (const message of messages.parse(row)) current.set(message.id ?? message, message);
    }
  }

  const session = sessionSchema.parse(metadata);
  const isSubagent = session.kind === 'subagent';
  const parent = isSubagent ? /(?:^|\/)chats\/([^/]+)\/[^/]+$/.exec(file.path)?.[1] : undefined;
  const convert = (list: Iterable<ChatMessage>): SourceMessage[] => toMessages(list, isSubagent);
  const used = [...current.values(), ...setAside.flatMap((branch) => branch.messages)].map(({ tokens }) => tokens);
  return [
    {
      provider: 'gemini-cli',
      id: session.sessionId,
      created: session.startTime,
      partial,
      // A subagent's summary is its result.
      title: isSubagent ? undefined : session.summary,
      project: await findProject(session, file),
      projectHint: session.projectHash,
      parent: parent ? { id: parent, relation: 'subagent' } : undefined,
      tokens: sumTokens(
        used.map((t) => t && { input: t.input - t.cached, output: t.output + t.thoughts, cached: t.cached }),
      ),
      messages: convert(current.values()),
      branches: setAside.map(({ kind, after, messages: aside }) => ({
        kind,
        after: convert(after).length,
        messages: convert(aside),
      })),
    },
  ];
}

function toMessages(list: Iterable<ChatMessage>, isSubagent: boolean): SourceMessage[] {
  const thread = new Thread(isSubagent);
  for (const message of list) {
    const { type, content, displayContent } = message;
    thread.time = message.timestamp;
    if (type === 'user') {
      // `content` also holds the files that `@name` pulled in, and tools' results.
      const isResult = content.some((part) => part.functionResponse);
      const typed = (displayContent.length > 0 ? displayContent : content).map((part) =>
        withoutInjected(part.text ?? ''),
      );
      if (!isResult)
        thread.user(
          typed.filter(Boolean).join('\n').split('\n--- Content from referenced files ---')[0] ?? '',
          filesOf(content),
        );
    } else if (type === 'gemini') {
      addReply(thread, message);
    } else {
      thread.system('notice', textOf(content));
    }
  }
  return thread.finish();
}

function addReply(thread: Thread, { model, thoughts, content, toolCalls }: ChatMessage): void {
  thread.model = model;
  for (const { subject, description } of thoughts) thread.think([subject, description].filter(Boolean).join('\n'));
  if (thoughts.length === 0) thread.think(textOf(content, true));
  thread.assistant(textOf(content), { attachments: filesOf(content) });
  for (const { name, args, status, result, resultDisplay } of toolCalls) {
    const outcome = resultOf(result);
    const failed = outcome.failed || status === 'error' || /^Exit Code: [1-9]/m.test(outcome.text);
    thread.tool(name, args, { ...outcome, text: outcome.text || valueText(resultDisplay), failed });
  }
}

/** The log holds only the SHA-256 of the project's path. The path itself is in files further up. */
async function findProject(
  { projectHash, directories }: z.output<typeof sessionSchema>,
  file: SourceFile,
): Promise<string | undefined> {
  const above = /(?:^|\/)chats\/(.+)$/.exec(file.path)?.[1]?.replace(/[^/]+/g, '..');
  const [marker] = above ? file.near(`${above}/.project_root`) : [];
  if (marker) return String(await readBytes(marker)).trim();
  const [registry] = above ? file.near(`${above}/../../projects.json`) : [];
  const known = projectsSchema.safeParse(registry && (await readJson(registry).catch(() => null))).data?.projects ?? {};
  return [...directories, ...Object.keys(known)].find((path) => sha256(path) === projectHash);
}
