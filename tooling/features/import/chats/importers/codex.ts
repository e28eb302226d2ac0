import { join } from 'node:path';
import * as z from 'zod';
import type { Threads, Tokens } from '../../../../core/conversation/model.js';
import { millisecondsBetween } from '../../../../core/conversation/work.js';
import { isProperties } from '../../../../core/note/properties.js';
import type { Conversation, SourceMessage } from '../conversation.js';
import type { Importer } from '../importer.js';
import { addToolRow, type Row, rowSchema, stopOf, type Utterance, utteranceOf } from './codex-items.js';
import { collect, listOf } from './lenient.js';
import { Thread } from './thread.js';

const spawnSchema = z.object({ thread_spawn: z.object({ parent_thread_id: z.string() }) });
const TIME_ORDERED_ID = /^[\da-f]{8}-[\da-f]{4}-7/;
/** A parent's history is replayed in one go, when the session starts. */
const REPLAY_MS = 1000;

export const codex: Importer = {
  log: {
    matches: (row) =>
      (isProperties(row.payload) && /^(?:session_meta|response_item|event_msg)$/.test(String(row.type))) ||
      row.record_type === 'state' ||
      ('id' in row && 'timestamp' in row && 'instructions' in row) ||
      row.type === 'thread.started',
    read: async (rows) => [toConversation(await collect(rows, rowSchema))],
  },
  document: {
    matches: (value) => isProperties(value.session) && Array.isArray(value.items),
    read: (value) => {
      const { session, items } = value as { session: object; items: unknown[] };
      return [toConversation(listOf(rowSchema).parse([{ type: 'session_meta', payload: session }, ...items]))];
    },
  },
  histories: (home) =>
    ['sessions', 'archived_sessions'].map((name) => ({
      folder: join(process.env.CODEX_HOME || join(home, '.codex'), name),
      files: /rollout-[^/]*\.json(?:l|l\.zst)?$/,
      depth: 3,
    })),
};

function toConversation(rows: Row[]): Conversation {
  const header = rows.find((row) => row.type === 'session_meta')?.payload;
  if (!header?.id) {
    throw new Error(
      'it has no Codex session header; import the rollout file in ~/.codex/sessions, not the output of `codex exec --json`',
    );
  }
  const { id, source } = header;
  const spawner = spawnSchema.safeParse(source?.subagent).data?.thread_spawn.parent_thread_id;
  const isSubagent = Boolean(source?.subagent);
  const replayed = rows[1]?.type === 'session_meta' && rows[1].payload.id !== id ? rows[1].payload.id : undefined;
  const parent =
    spawner ?? header.forked_from_id ?? header.history_base?.thread_id ?? header.parent_thread_id ?? replayed;
  const start = replayed || header.forked_from_id ? ownStart(id, rows) : 0;
  const threads = threadsOf(rows.slice(start), isSubagent);
  threads.branches.unshift({ kind: 'inherited', after: 0, messages: threadsOf(rows.slice(0, start), false).messages });
  return {
    provider: 'codex',
    id,
    title: rows.findLast((row) => row.payload.thread_name)?.payload.thread_name,
    created: header.timestamp,
    project: header.cwd,
    remote: header.git?.repository_url,
    gitBranch: header.git?.branch,
    tokens: tokensSince(rows, start),
    parent: parent ? { id: parent, relation: isSubagent ? 'subagent' : 'forked' } : undefined,
    ...threads,
  };
}

/** Where a fork's own rows begin. Replayed rows have fresh timestamps, but their turns keep ids that sort by time. */
function ownStart(id: string, rows: readonly Row[]): number {
  const isTurnStart = (row: Row): boolean => row.payload.type === 'task_started';
  const turns = rows.filter((row) => isTurnStart(row) && TIME_ORDERED_ID.test(row.payload.turn_id ?? ''));
  if (TIME_ORDERED_ID.test(id) && turns.length > 0) {
    const own = turns.find((row) => (row.payload.turn_id ?? '').slice(0, 13) >= id.slice(0, 13));
    return own ? rows.indexOf(own) : rows.length;
  }
  const later = rows.findIndex((row) => millisecondsBetween(rows[0]?.timestamp, row.timestamp) > REPLAY_MS);
  const burst = rows.slice(0, Math.max(0, later));
  // A prompt that is still unanswered when the replay ends is the fork's own.
  return burst.findLastIndex((row) => utteranceOf(row)?.speaker === 'assistant') + 1;
}

/** Totals are cumulative, and a fork's include its parent's. */
function tokensSince(rows: readonly Row[], start: number): Tokens {
  const totalOf = (some: readonly Row[]): Tokens => {
    const total = some.findLast((row) => row.payload.info?.total_token_usage)?.payload.info?.total_token_usage;
    const cached = total?.cached_input_tokens ?? 0;
    return { input: (total?.input_tokens ?? 0) - cached, output: total?.output_tokens ?? 0, cached };
  };
  const before = totalOf(rows.slice(0, start));
  const all = totalOf(rows);
  if (all.input < before.input || all.output < before.output || all.cached < before.cached) return all;
  return { input: all.input - before.input, output: all.output - before.output, cached: all.cached - before.cached };
}

/** Each utterance once. An event and an item with the same words are one, and a real repeat stays. */
function withoutMirrors(rows: readonly Row[]): Map<Row, Utterance> {
  const kept = new Map<Row, Utterance>();
  let unpaired: [Row, Utterance][] = [];
  const words = ({ speaker, text }: Utterance): string => `${speaker} ${text.replace(/\s+/g, '')}`;
  for (const row of rows) {
    const utterance = utteranceOf(row);
    if (!utterance || (utterance.text === '' && utterance.attachments.length === 0)) continue;
    const mirror = unpaired.findLast(([other, said]) => other.type !== row.type && words(said) === words(utterance));
    if (mirror) {
      unpaired = unpaired.filter((entry) => entry !== mirror);
      if (mirror[1].attachments.length === 0) mirror[1].attachments = utterance.attachments;
      continue;
    }
    kept.set(row, utterance);
    // Mirrors stand close together. The same words after the other side has spoken are a repeat.
    unpaired = unpaired.filter(
      ([other, said]) => other.type !== row.type || (said.speaker === 'user') === (utterance.speaker === 'user'),
    );
    unpaired = [...unpaired.slice(-20), [row, utterance]];
  }
  return kept;
}

function threadsOf(rows: readonly Row[], isSubagent: boolean): Threads<SourceMessage> {
  const utterances = withoutMirrors(rows);
  const itemCalls = new Set(
    rows.flatMap(({ type, payload }) => (type === 'response_item' ? (payload.call_id ?? []) : [])),
  );
  const thread = new Thread(isSubagent);
  const branches: Threads<SourceMessage>['branches'] = [];
  for (const row of rows) {
    const { type, payload } = row;
    const utterance = utterances.get(row);
    thread.time = row.timestamp;
    thread.stop(stopOf(row));
    if (type === 'turn_context') thread.model = payload.model;
    else if (type === 'compacted') thread.system('summary', payload.message || payload.summary[0]?.text);
    else if (payload.type === 'thread_rolled_back') branches.push(thread.withdraw(payload.num_turns));
    else if (utterance?.speaker === 'user') thread.user(utterance.text, utterance.attachments);
    else if (utterance?.speaker === 'assistant') thread.assistant(utterance.text);
    else if (utterance) thread.think(utterance.text);
    else addToolRow(thread, row, itemCalls);
  }
  return { messages: thread.finish(), branches };
}
