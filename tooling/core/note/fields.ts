// Usable values from frontmatter, whatever shape the author gave them.
import { parseDay } from '../text/dates.js';
import { foldName } from '../text/fold.js';
import { clip } from '../text/lines.js';
import type { Properties } from './properties.js';

const MAX_FIELD_LENGTH = 300;

/** The first of `keys` that has a value. `Tags:` is the same as `tags:`. */
export function field(properties: Properties, ...keys: string[]): unknown {
  const written = Object.keys(properties);
  for (const key of keys) {
    const value = properties[key] ?? properties[written.find((name) => name.toLowerCase() === key) ?? key];
    if (value !== undefined && value !== null && value !== '') return value;
  }
  return undefined;
}

export function asText(value: unknown): string | null {
  if (Array.isArray(value)) return asText(value[0]);
  if (value === undefined || typeof value === 'object') return null;
  return clip(String(value), MAX_FIELD_LENGTH).normalize('NFC') || null;
}

/** Text that may be written as a link, as in `room: "[[Garden]]"`. */
export function asName(value: unknown): string | null {
  return asText(value)?.replace(/^#?\[\[([^|]*)(?:\|.*)?\]\]$/, '$1') ?? null;
}

/** A YAML list, or one value with commas. */
export function asNames(value: unknown): string[] {
  const items = Array.isArray(value) ? value.flat(2) : typeof value === 'string' ? value.split(',') : [value];
  return uniqueNames(items.flatMap((item) => asName(item) ?? []));
}

export function asTags(value: unknown): string[] {
  // `tags: a b` is two tags, but `tags: a b, c` and a list item keep their spaces.
  const words = typeof value === 'string' && !/,|\[\[|\{\{/.test(value) ? value.split(/\s+/) : value;
  return asNames(words)
    .flatMap((name) => name.split(/,| (?=#)/))
    .map((name) => name.trim().replace(/^[#/]+|\/+$/g, ''))
    .filter(Boolean);
}

export function asDay(value: unknown): string | null {
  const text = asText(value);
  return text === null ? null : parseDay(text);
}

/** Drops repeats that differ only by case, keeping the first spelling. */
export function uniqueNames(names: readonly string[]): string[] {
  const spellings = new Map<string, string>();
  for (const name of names) if (!spellings.has(foldName(name))) spellings.set(foldName(name), name);
  return [...spellings.values()];
}

/** One value or a list, each as it is written. */
export function asTexts(value: unknown): string[] {
  return [value].flat(2).flatMap((item) => (item === undefined || typeof item === 'object' ? [] : [String(item)]));
}

/** The value of a key that takes one text or several, once it has these too. */
export function withTexts(value: unknown, added: readonly string[]): unknown {
  const all = uniqueNames([...asTexts(value), ...added]);
  return all.length === asTexts(value).length ? value : all.length === 1 ? all[0] : all;
}
