// What Logseq and Dendron write differently. Each is recognised note by note, so a vault can mix them.
import { MONTHS } from '../text/dates.js';
import { percentDecode } from './link.js';
import type { Properties } from './properties.js';

/** Dendron stamps every note with an id and with times in milliseconds. Its links read `[[label|target]]`. */
export function isDendronNote({ id, created, updated }: Properties): boolean {
  const isMilliseconds = (value: unknown): boolean => typeof value === 'number' && value > 1e11;
  return id !== undefined && isMilliseconds(created) && isMilliseconds(updated);
}

/** The `title::`, `room::`, `alias::` and `tags::` lines that open a Logseq page. */
export function logseqProperties(body: string): Properties {
  const properties: Properties = {};
  const line = /(?:- )?([\w-]+):: ?(.*)\n?/y;
  for (let match = line.exec(body); match; match = line.exec(body)) {
    const [, key = '', value = ''] = match;
    if (key === 'title' || key === 'room') properties[key] = value;
    else if (key === 'alias' || key === 'tags') properties[key] = value.split(',');
  }
  return properties;
}

/** The page name behind a Logseq file name, which spells `/` as `___` and escapes reserved characters. */
export function logseqPageName(path: string, stem: string): string {
  return /(?:^|\/)pages\//.test(path) ? percentDecode(stem.replaceAll('___', '/')) : stem;
}

/** Logseq links to `2024_03_01.md` as `[[Mar 1st, 2024]]`. */
export function logseqJournalName(stem: string): string | null {
  const [, year, month, day] = /^(\d{4})_(\d\d)_(\d\d)$/.exec(stem) ?? [];
  const monthName = MONTHS[Number(month) - 1];
  if (!monthName || !day) return null;
  const suffix = day.startsWith('1') ? 'th' : (['th', 'st', 'nd', 'rd'][Number(day) % 10] ?? 'th');
  return `${monthName} ${Number(day)}${suffix}, ${year}`;
}
