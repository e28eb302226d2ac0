import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { filterCondition } from '../../core/index/catalog.js';
import { LinkGraph } from '../../core/index/link-graph.js';
import { type Note, parseNote } from '../../core/note/parse.js';
import { readNoteBytes } from '../../core/note/read.js';
import { defineOperation } from '../../core/operation.js';
import { countLineFeeds } from '../../core/text/lines.js';
import { recordUse } from '../../core/vault/usage.js';
import { lastLine, locateNote, requireInRoom, sectionLines, versionOf } from './parts.js';
import { describeNote, type ShownNote } from './show.js';

export interface NotePart extends Omit<ShownNote, 'branches' | 'commit' | 'messages'> {
  /** Changes whenever the file does. */
  version: string;
  /** Which lines of the file `body` is from, and how many the file has. */
  lines: { from: number; to: number; total: number };
  /** Present when more of the chosen part follows. */
  nextOffset?: number;
  messages?: { role: string; text: string; time: string | null; line: number }[];
}

const PAGE_CHARS = 16_000;
const MAX_LISTED = 100;
const MAX_PROPERTY_CHARS = 4000;

export const readNotePart = defineOperation(
  z.strictObject({
    path: z.string().min(1).describe("A note's path, or its name"),
    section: z.string().min(1).optional().describe('Only the part under this heading'),
    fromLine: z.int().min(1).optional().describe('Lines of the file, as search gives them'),
    toLine: z.int().min(1).optional(),
    offset: z
      .int()
      .min(0)
      .default(0)
      .describe('The nextOffset of the answer before, with the other arguments unchanged'),
    room: z.string().optional().describe('Refuse a note outside this room'),
  }),
  async (vault, { path: reference, section, fromLine, toLine, offset, room }): Promise<NotePart> => {
    const path = await locateNote(vault, reference, room);
    const bytes = readNoteBytes(vault.root, path);
    const note = parseNote(path, bytes);
    requireInRoom(note, room);
    const total = lastLine(note);
    const [first, last] = section ? sectionLines(note, section) : [note.bodyLine, total];
    if (fromLine && fromLine > Math.min(toLine ?? total, total))
      throw new CairnError('usage', `${path} has ${total} lines, and fromLine must not be after toLine or the last.`);
    const { body, lines, nextOffset } = pageOf(
      note,
      Math.max(first, fromLine ?? 0),
      Math.min(last, toLine ?? last),
      offset,
    );
    const isOnPage = ({ line }: { line: number }): boolean => line >= lines.from && line <= lines.to;
    if (note.type === 'fact') recordUse(vault.root, [path]);

    return vault.index.read(
      (db): NotePart => {
        const { branches: _branches, messages, ...shown } = describeNote(vault.root, new LinkGraph(db), note);
        const { sql, values } = filterCondition(room === undefined ? [] : [{ field: 'room', value: room }]);
        const isOpen = (other: string): boolean =>
          room === undefined || Boolean(db.first(`SELECT 1 FROM notes WHERE path = ? AND ${sql}`, other, ...values));
        const links = shown.links.filter((link) => isOnPage(link) || link.line < note.bodyLine).slice(0, MAX_LISTED);
        let charsLeft = PAGE_CHARS;
        const shorten = (text: string): string => {
          charsLeft -= text.length;
          return charsLeft >= 0 ? text : `${text.slice(0, Math.max(0, text.length + charsLeft))}…`.toWellFormed();
        };
        return {
          ...shown,
          frontmatter: Object.fromEntries(
            Object.entries(shown.frontmatter)
              .slice(0, MAX_LISTED)
              .filter(([, value]) => JSON.stringify(value).length <= MAX_PROPERTY_CHARS),
          ),
          body,
          tags: shown.tags.slice(0, MAX_LISTED),
          headings: shown.headings.slice(0, MAX_LISTED),
          links: links.map((link) => (link.path === null || isOpen(link.path) ? link : { ...link, path: null })),
          backlinks: shown.backlinks.filter(isOpen).slice(0, MAX_LISTED),
          ...(messages && {
            messages: messages
              .filter(isOnPage)
              .map(({ role, text, time, line }) => ({ role, text: shorten(text), time, line })),
          }),
          version: versionOf(bytes),
          lines: { ...lines, total },
          ...(nextOffset !== undefined && { nextOffset }),
        };
      },
      { refresh: true },
    );
  },
);

/** A page ends with a line, unless one line is longer than a page. */
function pageOf(
  note: Note,
  from: number,
  to: number,
  offset: number,
): { body: string; lines: { from: number; to: number }; nextOffset?: number } {
  const chosen = note.body
    .split(/(?<=\n)/)
    .slice(from - note.bodyLine, Math.max(0, to - note.bodyLine + 1))
    .join('');
  if (offset > 0 && offset >= chosen.length)
    throw new CairnError(
      'usage',
      `That part of ${note.path} has only ${chosen.length} characters. Read it again from offset 0.`,
    );
  // A conversation's text is given twice, as its body and as its messages.
  const size = note.transcript ? PAGE_CHARS / 2 : PAGE_CHARS;
  let end = Math.min(chosen.length, offset + size);
  const lineEnd = chosen.lastIndexOf('\n', end - 1) + 1;
  if (end < chosen.length) end = lineEnd > offset ? lineEnd : end - Number(/[\udc00-\udfff]/.test(chosen.charAt(end)));
  const body = chosen.slice(offset, end);
  const start = from + countLineFeeds(chosen, 0, offset);
  return {
    body,
    lines: { from: start, to: start + countLineFeeds(body.replace(/\n$/, '')) },
    nextOffset: end < chosen.length ? end : undefined,
  };
}
