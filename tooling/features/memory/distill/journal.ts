// The daily entry for each day of a conversation. Its marker says how many messages have been distilled, so that
// another device does not do them again, and has a checksum, so that an entry which the person has edited stays theirs.
import { crc32 } from 'node:zlib';
import { inertText, messageLink } from '../../../core/conversation/markup.js';
import { inProject } from '../../../core/conversation/profile.js';
import { changedFiles } from '../../../core/conversation/work.js';
import type { Database } from '../../../core/index/database.js';
import { LinkGraph } from '../../../core/index/link-graph.js';
import { readNoteIfPresent } from '../../../core/note/read.js';
import { splitSections } from '../../../core/note/sections.js';
import { clip, plural } from '../../../core/text/lines.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import type { Writer } from '../../notes/index.js';
import { dailyPath, withEntry } from '../index.js';
import type { Chat } from './chat.js';

const MAX_FILES = 8;

const markerOf = ({ id }: Chat): RegExp => new RegExp(`^<!-- cairn:distilled ${id} (\\d+) (\\w+) -->\\n?`, 'm');
/** Links are left out, because moving a note rewrites them. */
const checksum = (entry: string): string => crc32(entry.replace(/\[\[.*?\]\]/g, '').trim()).toString(36);

/** How many messages the vault's daily notes say have been distilled. */
export function distilledCount(db: Database, root: DiskPath, chat: Chat): number {
  const days = new LinkGraph(db).backlinks(chat.note.path).filter((path) => /(?:^|\/)daily\//.test(path));
  return Math.max(
    0,
    ...days.map((path) => Number(markerOf(chat).exec(readNoteIfPresent(root, path)?.body ?? '')?.[1] ?? 0)),
  );
}

export interface Day {
  day: string;
  first: number;
  /** After its last message. */
  end: number;
  /** Relative to the project. */
  changed: string[];
}

/** The days that have a message from `from` on. A request and all that was done for it count on the request's day. */
export function daysOf(chat: Chat, from: number): Day[] {
  const starts = new Map<string, number>();
  for (const [at, { role }] of chat.messages.entries()) {
    const { day } = chat.timeOf(at);
    if (role === 'user' && day !== '' && !starts.has(day)) starts.set(day, at);
  }
  return [...starts]
    .map(([day, first], at, all) => ({ day, first, end: all[at + 1]?.[1] ?? chat.messages.length }))
    .filter(({ end }) => end > from)
    .map((day) => ({
      ...day,
      changed: changedFiles(chat.messages.slice(day.first, day.end)).map((file) =>
        inProject(chat.profile.project, file),
      ),
    }));
}

export function describeChanges(changed: readonly string[]): string {
  const listed = changed.slice(0, MAX_FILES).map((file) => `\`${clip(file, 100).replaceAll('`', "'")}\``);
  const more = changed.length > MAX_FILES ? ` and ${plural(changed.length - MAX_FILES, 'more file')}` : '';
  return `Changed ${listed.join(', ')}${more}.`;
}

/** Returns the note's path if it changed. */
export async function writeJournal(
  writer: Writer,
  chat: Chat,
  { day, first, end, changed }: Day,
  title: string,
  summary: string,
): Promise<string | null> {
  const opening = chat.messages.findIndex(({ role }) => role === 'user');
  // A title that is the opening words need not be said again.
  const news = summary.startsWith(title.slice(0, 20).replaceAll('`', '')) ? summary.replace(/^.*? → /, '') : summary;
  const about = first === opening ? news : `Continued: ${clip(chat.messages[first]?.text ?? '', 160)}`;
  const where = [chat.profile.provider, chat.project].filter(Boolean).join(', ');
  const lines = [
    `${messageLink(chat.note.path, first, title)} (${inertText(where)})`,
    inertText(about),
    changed.length > 0 && describeChanges(changed),
  ];
  const text = `## ${chat.timeOf(first).time}\n\n${lines.filter(Boolean).join('\n')}\n`;
  const entry = `${text}<!-- cairn:distilled ${chat.id} ${end} ${checksum(text)} -->\n`;
  const hasChanged = await writer.save(dailyPath(day), (existing) => {
    const sections = splitSections(existing?.text ?? '');
    const at = sections.findIndex((section) => markerOf(chat).test(section));
    const old = markerOf(chat).exec(sections[at] ?? '');
    if (!old) return withEntry(existing?.text ?? '', entry);
    const before = old.input.slice(0, old.index);
    const after = old.input.slice(old.index + old[0].length);
    const kept = `${before}<!-- cairn:distilled ${chat.id} ${end} ${old[2]} -->\n`;
    return sections.with(at, (checksum(before) === old[2] ? entry : kept) + after).join('');
  });
  return hasChanged ? dailyPath(day) : null;
}
