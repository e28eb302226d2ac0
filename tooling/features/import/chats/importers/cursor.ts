import { join } from 'node:path';
import * as z from 'zod';
import { sumTokens } from '../../../../core/conversation/model.js';
import type { Database } from '../../../../core/index/database.js';
import { isProperties } from '../../../../core/note/properties.js';
import { toIsoTime } from '../../../../core/text/dates.js';
import { nameOf } from '../../../../core/vault/paths.js';
import type { SourceFile } from '../../files/source-file.js';
import type { Conversation } from '../conversation.js';
import type { Importer } from '../importer.js';
import { blocks, filesOf, resultOf, textsOf } from './content-blocks.js';
import { injectionRemover, tagContent } from './injected.js';
import { anything, collect, count, listOf, maybe, parseEmbedded, text, time } from './lenient.js';
import { Thread } from './thread.js';
import { valueText } from './tool-text.js';

const withoutInjected = injectionRemover(
  'system_reminder',
  'user_info',
  'attached_files',
  'additional_data',
  'open_and_recently_viewed_files',
  'timestamp',
);
const lineSchema = z.object({ role: z.string(), message: z.object({ content: blocks }) });
const bubbleSchema = z.object({
  type: count,
  bubbleId: text,
  text,
  createdAt: time,
  thinking: maybe(z.union([z.string(), z.object({ text }).transform((thinking) => thinking.text)])),
  toolFormerData: maybe(z.object({ name: text, params: anything, rawArgs: anything, result: anything, status: text })),
  modelInfo: maybe(z.object({ modelName: text })),
  tokenCount: maybe(z.object({ inputTokens: count, outputTokens: count })),
});
const composerSchema = z.object({
  name: text,
  createdAt: time,
  lastUpdatedAt: time,
  createdOnBranch: text,
  fullConversationHeadersOnly: listOf(z.object({ bubbleId: z.string() })),
  // Older versions keep the bubbles here.
  conversation: listOf(bubbleSchema),
  modelConfig: maybe(z.object({ modelName: text })),
  workspaceIdentifier: maybe(z.object({ uri: maybe(z.object({ fsPath: text })) })),
  subagentInfo: maybe(z.object({ parentComposerId: text })),
});

export const cursor: Importer = {
  log: {
    matches: (row) => typeof row.role === 'string' && isProperties(row.message) && !('uuid' in row),
    read: readTranscript,
  },
  database: { tables: ['cursorDiskKV'], read: readComposers },
  histories: (home) => [
    { folder: join(applicationData(home), 'Cursor', 'User', 'globalStorage'), files: /^state\.vscdb$/, depth: 0 },
    { folder: join(home, '.cursor', 'projects'), files: /^[^/]+\/agent-transcripts\/.*\.jsonl$/, depth: 4 },
  ],
};

function applicationData(home: string): string {
  if (process.platform === 'darwin') return join(home, 'Library', 'Application Support');
  if (process.platform === 'win32') return process.env.APPDATA || join(home, 'AppData', 'Roaming');
  return process.env.XDG_CONFIG_HOME || join(home, '.config');
}

async function readTranscript(rows: AsyncIterable<unknown>, file: SourceFile): Promise<Conversation[]> {
  const parent = parentOf(file);
  const thread = new Thread(parent !== undefined);
  for (const { role, message } of await collect(rows, lineSchema)) {
    const written = textsOf(message.content).join('\n\n');
    if (role === 'user') {
      thread.time = parseTimestamp(tagContent(written, 'timestamp'));
      thread.user(tagContent(written, 'user_query') ?? withoutInjected(written), filesOf(message.content));
      thread.time = null;
    } else {
      thread.assistant(written.replace(/^\[REDACTED\]$/gm, ''));
    }
    for (const block of message.content) {
      if (block.type === 'tool_use') thread.call(block.id, block.name, block.input);
      else if (block.type === 'tool_result') thread.result(block.tool_use_id, resultOf(block));
    }
  }
  return [
    {
      provider: 'cursor',
      id: sessionId(file),
      partial: true,
      messages: thread.finish(),
      branches: [],
      projectHint: /([^/]+)\/agent-transcripts\//.exec(file.path)?.[1],
      parent: parent ? { id: parent, relation: 'subagent' } : undefined,
    },
  ];
}

const sessionId = (file: SourceFile): string => nameOf(file.path).replace(/\.\w+$/, '');

/** A child lies in `subagents/`, beside its parent's transcript. */
function parentOf(file: SourceFile): string | undefined {
  const folder = /(?:^|([^/]*)\/)subagents\/[^/]+$/.exec(file.path);
  if (!folder) return undefined;
  const [only, other] = file.near('..').filter(({ path }) => path.endsWith('.jsonl'));
  return only && !other ? sessionId(only) : folder[1];
}

/** Such as `Sunday, Apr 12, 2026, 3:04 PM (UTC+2)`. Without a zone it would differ between devices, and is not read. */
function parseTimestamp(written: string | undefined): string | null {
  const [, local, sign = '+', hours = '0', minutes = '00'] =
    /^(.{8,60}) \(UTC(?:([+-])(\d\d?)(?::(\d\d))?)?\)$/.exec(written ?? '') ?? [];
  return toIsoTime(local ? Date.parse(`${local} GMT${sign}${hours.padStart(2, '0')}${minutes}`) : written);
}

/** The database also holds login tokens. Only these two kinds of key are ever read. */
function* readComposers(db: Database): Iterable<() => Conversation> {
  const between = 'FROM cursorDiskKV WHERE key > ? AND key < ? AND value IS NOT NULL';
  const valuesUnder = (prefix: string): { key: string; value: string }[] =>
    db.all(`SELECT key, CAST(value AS TEXT) AS value ${between}`, `${prefix}:`, `${prefix};`);
  for (const key of db.column<string>(`SELECT key ${between} ORDER BY key`, 'composerData:', 'composerData;')) {
    yield () => {
      const id = key.slice('composerData:'.length);
      const composer = composerSchema.parse(
        JSON.parse(db.column<string>('SELECT CAST(value AS TEXT) FROM cursorDiskKV WHERE key = ?', key)[0] ?? ''),
      );
      const stored = valuesUnder(`bubbleId:${id}`).flatMap((row) =>
        listOf(bubbleSchema)
          .parse(parseEmbedded(row.value))
          .map((bubble) => ({ key: row.key.slice(`bubbleId:${id}:`.length), bubble })),
      );
      // A header names its bubble by the key, or by the id inside it.
      const byId = new Map([
        ...stored.map(({ bubble }) => [bubble.bubbleId, bubble] as const),
        ...stored.map((row) => [row.key, row.bubble] as const),
      ]);
      const ordered = composer.fullConversationHeadersOnly.flatMap(({ bubbleId }) => byId.get(bubbleId) ?? []);
      return toConversation(id, composer, ordered.length > 0 ? ordered : composer.conversation);
    };
  }
}

function toConversation(
  id: string,
  composer: z.output<typeof composerSchema>,
  bubbles: z.output<typeof bubbleSchema>[],
): Conversation {
  const parent = composer.subagentInfo?.parentComposerId;
  const thread = new Thread(Boolean(parent));
  thread.model = composer.modelConfig?.modelName;
  for (const { type, text: written, createdAt, thinking, toolFormerData: tool, modelInfo } of bubbles) {
    thread.time = createdAt;
    thread.model = modelInfo?.modelName ?? thread.model;
    thread.think(thinking);
    if (type === 1) thread.user(written ?? '');
    else thread.assistant(written ?? '');
    if (tool?.name)
      thread.tool(tool.name, tool.params ?? tool.rawArgs, {
        text: valueText(parseEmbedded(tool.result)),
        failed: tool.status === 'error',
      });
  }
  return {
    provider: 'cursor',
    id,
    title: composer.name,
    created: composer.createdAt,
    updated: composer.lastUpdatedAt,
    gitBranch: composer.createdOnBranch,
    project: composer.workspaceIdentifier?.uri?.fsPath,
    parent: parent ? { id: parent, relation: 'subagent' } : undefined,
    tokens: sumTokens(
      bubbles.map(({ tokenCount: used }) => used && { input: used.inputTokens, output: used.outputTokens, cached: 0 }),
    ),
    messages: thread.finish(),
    branches: [],
  };
}
