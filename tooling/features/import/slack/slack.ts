// A Slack export: lists of users and channels, and a folder for each channel with a file for each day.

import * as z from 'zod';
import { inertText, quote } from '../../../core/conversation/markup.js';
import { fieldsOf } from '../../../core/guards.js';
import { foldName } from '../../../core/text/fold.js';
import { clip, fenceFor } from '../../../core/text/lines.js';
import { describeIssue } from '../../../core/validate.js';
import { safeFileName } from '../../../core/vault/names.js';
import { readValues, type SourceFile } from '../chats/index.js';
import { type Entry, isWithin, type Source } from '../entries/source.js';
import { type FieldScrubber, keyOf, paragraphs, quoted, union, utcTime } from '../entries/text.js';

const text = z
  .string()
  .nullish()
  .catch(undefined)
  .transform((value) => value || undefined);
const stamp = z.string().regex(/^\d{9,10}(?:\.\d+)?$/, 'expected a timestamp');
const profileSchema = z.object({ real_name: text, display_name: text, email: text }).nullish();
/** A user or a channel. */
const namedSchema = z.object({
  id: z.string(),
  name: text,
  real_name: text,
  profile: profileSchema,
  members: z.array(z.string()).catch([]),
});
const messageSchema = z.object({
  ts: stamp,
  thread_ts: stamp.nullish(),
  subtype: text,
  user: text,
  username: text,
  text,
  user_profile: profileSchema,
  bot_profile: z.object({ name: text }).nullish(),
  edited: z.object({ ts: text }).nullish(),
  files: z.array(z.object({ name: text })).catch([]),
  attachments: z.unknown().optional(),
  blocks: z.unknown().optional(),
});

interface Workspace {
  named: Map<string, z.output<typeof namedSchema>>;
  /** The first messages of the threads that were read, by channel and timestamp. */
  threads: Map<string, { note: string; start: string }>;
}
interface Day {
  id: string;
  channel: string;
  day: string;
  from: string[];
  entries: Entry[];
}

const LISTS = ['users', 'org_users', 'channels', 'groups', 'dms', 'mpims'];
const BESIDE_CHANNELS = new RegExp(
  `/(?:${LISTS.join('|')}|integration_logs|canvases|lists|file_conversations|huddle_transcripts|content_flags)\\.json$`,
);
const DAY_FILE = /([^/]+)\/(\d{4}-\d\d-\d\d)\.json$/;
/** Comings and goings, and the records of edits, whose result the export holds too. */
const NOISE = /^(?:channel|group)_(?:join|leave)$|^message_(?:changed|deleted)$/;

const workspaces = new WeakMap<object, Map<string, Workspace>>();

async function workspaceOf(file: SourceFile): Promise<Workspace> {
  const byFolder = workspaces.get(file.origin) ?? new Map<string, Workspace>();
  const folder = file.path.replace(DAY_FILE, '');
  const workspace = byFolder.get(folder) ?? { named: new Map(), threads: new Map() };
  for (const list of byFolder.has(folder) ? [] : LISTS.flatMap((name) => file.near(`../${name}.json`)))
    for await (const { value } of readValues(list)) {
      const one = namedSchema.safeParse(value).data;
      if (one) workspace.named.set(one.id, one);
    }
  workspaces.set(file.origin, byFolder.set(folder, workspace));
  return workspace;
}

function nameOf({ named }: Workspace, id: string): string | undefined {
  const one = named.get(id);
  return one?.profile?.real_name ?? one?.real_name ?? one?.profile?.display_name ?? one?.name;
}

/** Slack puts every mention and link in angle brackets, and escapes three signs. */
function plainText(source: string, workspace: Workspace): string {
  const resolved = source.replace(
    /<([@#!]?)([^<>|]*)(?:\|([^<>]*))?>/g,
    (_, sign: string, target: string, label = '') => {
      if (sign === '!') return label || `@${target.replace(/\^.*/, '')}`;
      if (sign) return sign + (nameOf(workspace, target) ?? (label || target));
      return !label || target.endsWith(label) ? target.replace(/^mailto:/, '') : `${label} (${target})`;
    },
  );
  return resolved.replace(/&(amp|lt|gt);/g, (_, name) => (name === 'amp' ? '&' : name === 'lt' ? '<' : '>'));
}

/** What apps put in attachments and blocks. A `rich_text` block only repeats the message. */
function wordsIn(value: unknown, depth = 0): string[] {
  const fields = fieldsOf(value);
  if (depth > 8 || fields.type === 'rich_text') return [];
  const words = Object.entries(fields).flatMap(([key, inner]) =>
    typeof inner === 'string' ? (/^(?:pretext|title|text|value)$/.test(key) ? [inner] : []) : wordsIn(inner, depth + 1),
  );
  return words.length === 0 && typeof fields.fallback === 'string' ? [fields.fallback] : words;
}

function bodyOf(words: string): string {
  const parts = words.split('```');
  if (parts.length % 2 === 0) return quoted(words);
  const blocks = parts.map((part, at) =>
    at % 2 === 0
      ? quoted(part.trim())
      : quote([fenceFor(part), part.replace(/^\n|\n$/g, ''), fenceFor(part)].join('\n')),
  );
  return blocks.filter(Boolean).join('\n>\n');
}

function entryOf(
  message: z.output<typeof messageSchema>,
  { id, channel, day }: Day,
  workspace: Workspace,
  scrub: FieldScrubber,
): { entry: Entry; from: string } {
  const { ts, thread_ts: thread, user = '', files, attachments, edited } = message;
  const timeOf = (seconds: string): string => utcTime(new Date(Number(seconds) * 1000).toISOString());
  const speaker = scrub.line(
    nameOf(workspace, user) ??
      message.user_profile?.real_name ??
      message.username ??
      message.bot_profile?.name ??
      (user || 'Slack'),
  );
  const extras = [...new Set(wordsIn([attachments, message.blocks]))].filter((words) => words !== message.text);
  const words = scrub.body(plainText(paragraphs(message.text, ...extras), workspace));
  const note = safeFileName(`${day} ${channel}`);
  const key = `${id.slice(0, -day.length)}${thread}`;
  if (thread === ts) workspace.threads.set(key, { note, start: clip(words, 80) });
  const isReply = thread && thread !== ts;
  const parent = workspace.threads.get(key);
  const where = parent ? `"${inertText(parent.start)}" in [[${parent.note}]]` : `a thread of ${timeOf(thread ?? ts)}`;
  const body = paragraphs(
    `${isReply && parent?.note === note ? '### ↳' : '##'} ${inertText(speaker)} · ${timeOf(ts)}${edited ? ' (edited)' : ''}`,
    Boolean(isReply) && parent?.note !== note && `In reply to ${where}`,
    bodyOf(words),
    files.length > 0 &&
      `Attached, and not imported: ${inertText(files.map(({ name = 'a file' }) => scrub.line(name)).join(', '))}`,
  );
  return {
    from: scrub.person(speaker, workspace.named.get(user)?.profile?.email),
    entry: { id: ts, sort: `${thread ?? ts} ${ts}`, text: body, revision: edited?.ts, isFixed: true },
  };
}

export const slack: Source<Day> = {
  type: 'chat',
  matches: (start, file) =>
    DAY_FILE.test(file.path)
      ? /^\s*\[/.test(start) && (/"ts":/.test(start) || file.near('../channels.json').length > 0)
      : BESIDE_CHANNELS.test(file.path) && file.near('channels.json').length > 0,

  async read(file, { filters, scrub, stage, exclude, skip, onBytes }) {
    const [, folder, day] = DAY_FILE.exec(file.path) ?? [];
    if (!folder || !day) return;
    const workspace = await workspaceOf(file);
    const listed = [...workspace.named.values()].find(
      ({ id, name, profile }) => id === folder || (name === folder && !profile),
    );
    const channel = scrub.line(
      listed?.name ?? (listed?.members.map((member) => nameOf(workspace, member) ?? member).join(', ') || folder),
      80,
    );
    const isChosen =
      filters.channels.length === 0 ||
      filters.channels.some((wanted) => [channel, folder].map(foldName).includes(foldName(wanted.replace(/^#/, ''))));
    if (!isChosen || !isWithin(filters, day)) return exclude();
    const item: Day = { id: `chat-${keyOf(listed?.id ?? folder)}-${day}`, channel, day, from: [], entries: [] };
    for await (const { value, place } of readValues(file, { onBroken: skip, onBytes })) {
      const { data: message, error } = messageSchema.safeParse(value);
      if (error) skip(`${place}: ${error.issues.map(describeIssue).join('; ')}`);
      if (!message || NOISE.test(message.subtype ?? '')) continue;
      const { entry, from } = entryOf(message, item, workspace, scrub);
      item.entries.push(entry);
      item.from.push(from);
    }
    if (item.entries.length > 0) stage([item.id], item);
  },

  draft(days) {
    const { id, channel, day } = days[0] as Day;
    return {
      id,
      path: `chat/${safeFileName(channel)}/${safeFileName(`${day} ${channel}`)}.md`,
      entries: days.flatMap(({ entries }) => entries),
      properties: (current) => ({
        title: current?.title ?? `${channel}, ${day}`,
        date: day,
        channel,
        from: union(
          current?.from,
          days.flatMap(({ from }) => from),
        ),
      }),
    };
  },
};
