import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { refreshField } from '../../../core/fields.js';
import type { Database } from '../../../core/index/database.js';
import { entrySeconds } from '../../../core/note/daily.js';
import { readNoteIfPresent } from '../../../core/note/read.js';
import { asSubsection, splitSections, withBlock } from '../../../core/note/sections.js';
import { defineOperation } from '../../../core/operation.js';
import { isRepositoryId, projectAt } from '../../../core/project.js';
import { addDays, dayInName, localTime, parseGivenDay, today } from '../../../core/text/dates.js';
import { trimBlankLines } from '../../../core/text/lines.js';
import { type DiskPath, stemOf, type VaultPath } from '../../../core/vault/paths.js';
import { writing } from '../../notes/index.js';

export interface DailyNote {
  path: string;
  day: string;
  entries: number;
  text: string;
}

export interface DailyNotes {
  /** Oldest first. */
  notes: DailyNote[];
}

export const dailyPath = (day: string): VaultPath => `daily/${day}.md` as VaultPath;

/** Puts an entry before the first that is later, or else at the end. */
export function withEntry(text: string, entry: string): string {
  const sections = splitSections(text);
  const time = entrySeconds(entry) ?? 0;
  const later = sections.findIndex((section) => (entrySeconds(section) ?? -1) > time);
  return later < 0 ? withBlock(text, entry) : sections.toSpliced(later, 0, `${entry}\n`).join('');
}

export const addDailyEntry = defineOperation(
  z.strictObject({
    text: z
      .string()
      .regex(/\S/, 'must not be empty')
      .max(100_000)
      .regex(/^[^\0]*$/, 'must be text'),
  }),
  (vault, { text }, agent: { folder?: string } | undefined): Promise<{ path: string; time: string }> =>
    writing(vault, async (writer) => {
      const [day = '', time = ''] = localTime(new Date().toISOString()).split(' ');
      // What an agent notes in a repository is not given to the agents of another.
      const id = agent?.folder && projectAt(agent.folder, vault.root)?.ids.find(isRepositoryId);
      const mark = id ? `<!-- cairn:project ${encodeURI(id)} -->\n` : '';
      const entry = `## ${time}\n\n${asSubsection(text)}\n${mark}`;
      await writer.save(dailyPath(day), (existing) => withEntry(existing?.text ?? '', entry));
      return { path: dailyPath(day), time };
    }),
);

/** The last `limit` daily notes between two days, oldest first. A template or a README among them has no day. */
export function recentDailyNotes(
  db: Database,
  root: DiskPath,
  from: string,
  to: string,
  limit = Number.POSITIVE_INFINITY,
  /** It sees each entry with its markers. */
  isShown: (entry: string) => boolean = () => true,
): DailyNote[] {
  const rows = db.all<{ path: VaultPath; day: string }>(
    `SELECT path, day FROM notes WHERE type_key = 'daily' AND NOT archived AND day BETWEEN ? AND ?
     ORDER BY day DESC, path DESC LIMIT ?`,
    ...[from, to, Number.isFinite(limit) ? limit + 20 : -1],
  );
  return rows
    .filter(({ path }) => dayInName(stemOf(path)) !== null)
    .slice(0, limit)
    .reverse()
    .flatMap(({ path, day }) => {
      const body = readNoteIfPresent(root, path)?.body;
      if (body === undefined) return [];
      const sections = splitSections(body).filter(isShown);
      const entries = sections.filter((section) => entrySeconds(section) !== null).length;
      return [{ path, day, entries, text: trimBlankLines(sections.join('').replace(/^<!-- cairn:.*\n?/gm, '')) }];
    });
}

export const readDaily = defineOperation(
  z.strictObject({
    when: z.string().default('today').describe('today, yesterday, week, all or a date'),
    refresh: refreshField,
  }),
  async (vault, { when, refresh }): Promise<DailyNotes> => {
    const [from, to] = daysOf(when.toLowerCase());
    return { notes: await vault.index.read((db) => recentDailyNotes(db, vault.root, from, to), { refresh }) };
  },
);

function daysOf(when: string): [string, string] {
  if (when === 'week') return [addDays(today(), -6), today()];
  if (when === 'all') return ['0', '9999-12-31'];
  if (/^\d{4}(?:-\d\d)?$/.test(when)) return [when, `${when}-99`];
  const day = parseGivenDay(when);
  if (day) return [day, day];
  throw new CairnError(
    'usage',
    `"${when}" is not today, yesterday, week or a date like 2025-03-01. See \`cairn memory --help\`.`,
  );
}
