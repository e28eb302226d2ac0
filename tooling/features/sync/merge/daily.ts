import { insideFences } from '../../../core/text/lines.js';
import { containsRun, type MergedLines, mergeLines, mergeUnrelated } from './lines.js';

/** A heading with its text, without the empty lines after it. */
type Entry = string[];

const ENTRY_HEADING = /^## (\d\d?):(\d\d)(?::(\d\d))?(?: ?([ap])\.?m\b)?/i;

function secondsOf([heading = '']: Entry): number {
  const [, hours, minutes, seconds = 0, half] = ENTRY_HEADING.exec(heading) ?? [];
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  return hour * 3600 + Number(minutes) * 60 + Number(seconds);
}

function split(lines: readonly string[]): { opening: string[]; entries: Entry[] } {
  const inCode = insideFences(lines);
  const parts: string[][] = [[]];
  for (const [at, line] of lines.entries()) {
    if (ENTRY_HEADING.test(line) && !inCode[at]) parts.push([]);
    parts.at(-1)?.push(line);
  }
  const [opening = [], ...entries] = parts.map((part) =>
    part.slice(0, part.findLastIndex((line) => line.trim() !== '') + 1),
  );
  return { opening, entries };
}

/** For each of the base's entries its version on one side, and the entries that are new there. */
function match(base: readonly Entry[], side: readonly Entry[]): { versions: (Entry | undefined)[]; added: Entry[] } {
  const added = [...side];
  const versions: (Entry | undefined)[] = [];
  const likenesses: ((old: Entry, entry: Entry) => boolean)[] = [
    (old, entry) => old.join('\n') === entry.join('\n'),
    (old, entry) => old[0] === entry[0] && old.slice(1).some((line) => line !== '' && entry.includes(line)),
    (old, entry) => old[0] === entry[0],
    (old, entry) => old.length > 1 && old.slice(1).join('\n') === entry.slice(1).join('\n'),
  ];
  for (const isAlike of likenesses) {
    for (const [at, old] of base.entries()) {
      const found = versions[at] ? -1 : added.findIndex((entry) => isAlike(old, entry));
      if (found >= 0) versions[at] = added.splice(found, 1)[0];
    }
  }
  return { versions, added };
}

/** Merges a daily note entry by entry, and puts the entries in time order. `base` is null when both devices began it. */
export function mergeDaily(base: readonly string[] | null, a: readonly string[], b: readonly string[]): MergedLines {
  const [old, first, second] = [split(base ?? []), split(a), split(b)];
  const [x, y] = [match(old.entries, first.entries), match(old.entries, second.entries)];
  const kept = old.entries.map((entry, at): MergedLines => {
    const [p, q] = [x.versions[at], y.versions[at]];
    if (p && q) return mergeLines(entry, p, q);
    const survivor = p ?? q ?? entry;
    return survivor.join('\n') === entry.join('\n')
      ? { lines: [], clashes: [] }
      : { lines: survivor, clashes: [{ start: 0, count: survivor.length, other: [] }] };
  });
  const onlyFirst = x.added.filter(
    (entry) => !y.added.some((other) => other.length > entry.length && containsRun(other, entry)),
  );
  const added = [...onlyFirst, ...y.added.filter((entry) => !onlyFirst.some((other) => containsRun(other, entry)))];
  const entries = [
    ...kept.filter(({ lines }) => lines.length > 0),
    ...added.map((lines) => ({ lines, clashes: [] })),
  ].sort((p, q) => secondsOf(p.lines) - secondsOf(q.lines));

  const opening = base
    ? mergeLines(old.opening, first.opening, second.opening)
    : mergeUnrelated(first.opening, second.opening, false);
  const merged: MergedLines = { lines: opening.lines, clashes: opening.clashes };
  const startsBlank = opening.lines.length === 0 && a[0] === '';
  for (const { lines, clashes } of entries) {
    if (merged.lines.length > 0 || startsBlank) merged.lines.push('');
    merged.clashes.push(...clashes.map((clash) => ({ ...clash, start: clash.start + merged.lines.length })));
    merged.lines = merged.lines.concat(lines);
  }
  return merged;
}
