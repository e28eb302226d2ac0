import { insideFences } from '../../../core/text/lines.js';
import { commonLines, editsOf } from './edits.js';

/** Lines that both sides changed differently. `count` lines from `start` of the result are one version. */
export interface Clash {
  start: number;
  count: number;
  other: string[];
}

export interface MergedLines {
  lines: string[];
  clashes: Clash[];
}

const LIST_ITEM = /^\s*(?:[-*+]|\d+\.) /;

const same = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((line, at) => line === b[at]);
const isBlank = (lines: readonly string[]): boolean => lines.every((line) => line.trim() === '');

export function containsRun(whole: readonly string[], part: readonly string[]): boolean {
  return `\n${whole.join('\n')}\n`.includes(`\n${part.join('\n').replace(/^\n+|(?<!\n)\n+$/g, '')}\n`);
}

/** Merges three ways. With `additionsClash`, different additions at one spot are a clash instead of both being kept. */
export function mergeLines(
  base: readonly string[],
  a: readonly string[],
  b: readonly string[],
  additionsClash = false,
): MergedLines {
  const first = editsOf(base, a);
  const second = editsOf(base, b);
  const merged: MergedLines = { lines: [], clashes: [] };
  const keep = (lines: readonly string[]): void => {
    for (const line of lines) merged.lines.push(line);
  };
  const clash = (kept: string[], other: string[]): void => {
    const last = merged.clashes.at(-1);
    if (last && last.start + last.count === merged.lines.length)
      Object.assign(last, { count: last.count + kept.length, other: last.other.concat(other) });
    else merged.clashes.push({ start: merged.lines.length, count: kept.length, other });
    keep(kept);
  };

  for (let at = 0; at <= base.length; at++) {
    const [x = [], y = []] = [first.inserted[at], second.inserted[at]];
    if (isBlank(x) || isBlank(y)) keep(isBlank(y) && x.length >= (isBlank(x) ? y.length : 0) ? x : y);
    else if (containsRun(x, y) || containsRun(y, x)) keep(containsRun(x, y) ? x : y);
    else if (additionsClash) clash(x, y);
    else keep(joinAdditions(x, y));

    const line = base[at];
    const p = first.replaced[at];
    const q = second.replaced[at];
    if (line === undefined) break;
    if (!p || !q || same(p, q)) keep(p ?? q ?? [line]);
    else if (isBlank(p) && isBlank(q)) keep(p);
    // An empty line has no content that either side could have meant to remove.
    else if (line.trim() === '') keep(isBlank(p) ? q : isBlank(q) ? p : [...p, ...q]);
    else if (isBlank(p)) clash(q, []);
    else clash(p, isBlank(q) ? [] : q);
  }
  return merged;
}

/** Merges two texts that have no common ancestor, over the lines that they share. */
export function mergeUnrelated(a: readonly string[], b: readonly string[], additionsClash: boolean): MergedLines {
  // Empty lines and fences are shared by chance, and would interleave the two.
  const inCode = insideFences(a);
  const prose = a.filter((line, at) => line.trim() !== '' && !inCode[at] && !inCode[at - 1]);
  return mergeLines(commonLines(prose, b), a, b, additionsClash);
}

function joinAdditions(x: string[], y: string[]): string[] {
  // Text that continues a section must come before text that starts a new one.
  const startsSection = (lines: string[]): boolean => /^#{1,6} /.test(lines.find((line) => line.trim() !== '') ?? '');
  const isSwapped = startsSection(x) === startsSection(y) ? x.join('\n') > y.join('\n') : startsSection(x);
  const [one, two] = isSwapped ? [y, x] : [x, y];
  // The same heading, added by both, is added once.
  let shared = 0;
  while (shared < two.length && one[shared] === two[shared] && /^(?:#{1,6} |\s*$)/.test(two[shared] ?? '')) shared++;
  const isList = LIST_ITEM.test(two[shared] ?? '');
  if (isBlank(two.slice(0, shared)) && !(isList && LIST_ITEM.test(one.at(-1) ?? ''))) return [...one, ...two];
  return [...one, ...(isList || one.at(-1) === '' ? [] : ['']), ...two.slice(shared)];
}
