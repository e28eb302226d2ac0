// A room's context, derived from the notes that have joined it.
import { notFound } from '../../core/errors.js';
import { type Entry, selectEntries } from '../../core/index/catalog.js';
import type { Database } from '../../core/index/database.js';
import { PASSAGE_BITS } from '../../core/index/schema.js';
import { readNoteIfPresent } from '../../core/note/read.js';
import { withoutTitle } from '../../core/note/sections.js';
import { foldName } from '../../core/text/fold.js';
import { clip, insideFences } from '../../core/text/lines.js';
import { piecesWithoutPrivate } from '../../core/text/private.js';
import type { DiskPath, VaultPath } from '../../core/vault/paths.js';
import { section } from './markdown.js';
import { selectSessions } from './store.js';

export interface RoomSummary {
  name: string;
  /** Null for a room that notes name, and that has no ROOM.md. */
  path: string | null;
  notes: number;
  lastActive: string;
}

type Listed = Pick<Entry, 'title' | 'day' | 'summary'> & { path: string };

export interface Room extends RoomSummary {
  instructions: string;
  loci: Listed[];
  conversations: Listed[];
  /** Tasks that are not ticked, and questions that got no answer. */
  threads: { path: string; line: number; kind: 'task' | 'unanswered'; text: string }[];
}

const RECENT_CONVERSATIONS = 10;
const MAX_THREADS = 50;

export function selectRooms(db: Database, name?: string): RoomSummary[] {
  return db.all(
    `SELECT coalesce(min(room) FILTER (WHERE type_key = 'room'), min(room)) AS name,
       min(path) FILTER (WHERE type_key = 'room') AS path,
       count(*) FILTER (WHERE type_key != 'room') AS notes, max(day) AS lastActive
     FROM notes WHERE NOT archived AND room_key ${name === undefined ? 'IS NOT NULL' : '= ?'} GROUP BY room_key`,
    ...(name === undefined ? [] : [foldName(name)]),
  );
}

export function describeRoom(db: Database, root: DiskPath, room: RoomSummary): Room {
  const values = [foldName(room.name)];
  const listed = ({ path, title, day, summary }: Entry): Listed => ({ path, title, day, summary });
  const ofType = (type: string, limit?: number): Listed[] =>
    selectEntries(db, { sql: 'NOT archived AND room_key = ? AND +type_key = ?', values: [...values, type] }, limit).map(
      listed,
    );
  const unanswered = selectSessions(db, { sql: 'room_key = ?', values }, RECENT_CONVERSATIONS).flatMap(
    ({ path, unanswered: text, events }) =>
      text ? [{ path, line: events.at(-1)?.line ?? 1, kind: 'unanswered' as const, text }] : [],
  );
  return {
    ...room,
    instructions: withoutTitle((room.path && readNoteIfPresent(root, room.path as VaultPath)?.body) ?? ''),
    loci: ofType('locus'),
    conversations: ofType('conversation', RECENT_CONVERSATIONS),
    threads: [...openTasks(db, root, values), ...unanswered].slice(0, MAX_THREADS),
  };
}

function openTasks(db: Database, root: DiskPath, values: string[]): Room['threads'] {
  const paths = db.column<VaultPath>(
    `SELECT path FROM notes WHERE room_key = ? AND NOT archived AND type_key != 'conversation' AND EXISTS (
       SELECT 1 FROM passages WHERE passages.id >= file << ${PASSAGE_BITS} AND passages.id < (file + 1) << ${PASSAGE_BITS}
       AND instr(text, '[ ] ') > 0)
     ORDER BY day DESC, path LIMIT ${MAX_THREADS}`,
    ...values,
  );
  return paths.flatMap((path) => {
    const { body = '', bodyLine = 1 } = readNoteIfPresent(root, path) ?? {};
    const lines = piecesWithoutPrivate(body.split('\n'));
    const inCode = insideFences(lines);
    return lines.flatMap((line, at) => {
      const task = inCode[at] ? undefined : /^\s*(?:[-*+]|\d+\.) \[ \] (.+)/.exec(line)?.[1];
      return task ? [{ path, line: bodyLine + at, kind: 'task' as const, text: clip(task, 200) }] : [];
    });
  });
}

export function roomMarkdown({ name, instructions, loci, conversations, threads }: Room): string[] {
  const item = ({ title, summary, path }: Listed): string => `- **${title}**${summary && `: ${summary}`} (${path})`;
  return [
    `# ${name}`,
    ...(instructions === '' ? [] : ['', instructions]),
    ...section('Loci', loci.map(item)),
    ...section(
      'Recent conversations',
      conversations.map((chat) => item(chat).replace('- ', `- ${chat.day} `)),
    ),
    ...section(
      'Open threads',
      threads.map(
        ({ kind, text, path, line }) => `- ${kind === 'task' ? '[ ]' : 'Unanswered:'} ${text} (${path}:${line})`,
      ),
    ),
  ];
}

export function requireRoom(db: Database, name: string): RoomSummary {
  const [room] = selectRooms(db, name);
  if (room) return room;
  const others = selectRooms(db)
    .slice(0, 20)
    .map((other) => other.name);
  const advice = others.length > 0 ? `The rooms are: ${others.join(', ')}.` : 'There are none yet.';
  throw notFound(`There is no room "${name}". ${advice}`, {
    person: '`cairn room new` makes one.',
    agent: 'Choose one of those, or none.',
  });
}
