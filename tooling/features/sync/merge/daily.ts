import { entrySeconds } from '../../../core/note/daily.js';
import { insideFences } from '../../../core/text/lines.js';
import { containsRun, type MergedLines, mergeLines, mergeUnrelated } from './lines.js';

/** A heading with its text, without the empty lines after it. */
type Entry = string[];

const isTimed = ([heading = '']: Entry): boolean => entrySeconds(heading) !== null;
const secondsOf = ([heading = '']: Entry): number => entrySeconds(heading) ?? 0;

function split(lines: readonly string[]): { opening: string[]; entries: Entry[] } {
  const inCode = insideFences(lines);
  const parts: string[][] = [[]];
  for (const [at, line] of lines.entries()) {
    if (line.startsWith('## ') && !inCode[at]) parts.push([]);
    parts.at(-1)?.push(line);
  }
  const [opening = [], ...entries] = parts.map((part) =>
    part.slice(0, part.findLastIndex((line) => line.trim() !== '') + 1),
  );
  return { opening, entries };
}

/** An entry's place is its time. A section with none, such as `## Tasks`, stands just after the one before it. */
function placesOf(entries: readonly Entry[]): [Entry, number][] {
  let place = -1;
  return entries.map((entry) => {
    place = isTimed(entry) ? secondsOf(entry) : place + 1 / (1 << 16);
    return [entry, place];
  });
}

/** Of the entries that are new on the two sides: a copy counts once, and two sections of one name become one. */
function joinNew(x: readonly Entry[], y: readonly Entry[]): { merged: MergedLines; versions: Entry[] }[] {
  const rest = [...y];
  const alone = (entry: Entry): { merged: MergedLines; versions: Entry[] } => ({
    merged: { lines: entry, clashes: [] },
    versions: [entry],
  });
  const joined = x.map((entry) => {
    const at = rest.findIndex(
      (other) => entry[0] === other[0] && (!isTimed(entry) || containsRun(entry, other) || containsRun(other, entry)),
    );
    const [twin] = at < 0 ? [] : rest.splice(at, 1);
    if (!twin) return alone(entry);
    if (isTimed(entry)) return alone(twin.length > entry.length ? twin : entry);
    return { merged: mergeUnrelated(entry, twin, false), versions: [entry, twin] };
  });
  return [...joined, ...rest.map(alone)];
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
  const old = split(base ?? []);
  const first = split(a);
  const second = split(b);
  const sides = [first.entries, second.entries];
  const mergePlainly = (ancestor: readonly string[], p: readonly string[], q: readonly string[]): MergedLines =>
    base ? mergeLines(ancestor, p, q) : mergeUnrelated(p, q, false);
  if (!sides.flat().some(isTimed)) return mergePlainly(base ?? [], a, b);
  const x = match(old.entries, first.entries);
  const y = match(old.entries, second.entries);
  const kept = old.entries.map((entry, at): MergedLines => {
    const p = x.versions[at];
    const q = y.versions[at];
    if (p && q) return mergeLines(entry, p, q);
    const survivor = p ?? q ?? entry;
    return survivor.join('\n') === entry.join('\n')
      ? { lines: [], clashes: [] }
      : { lines: survivor, clashes: [{ start: 0, count: survivor.length, other: [] }] };
  });
  const places = new Map<Entry | undefined, number>(sides.flatMap(placesOf));
  const entries = [
    ...kept.map((merged, at) => ({ merged, versions: [x.versions[at], y.versions[at]] })),
    ...joinNew(x.added, y.added),
  ]
    .filter(({ merged }) => merged.lines.length > 0)
    .map(({ merged: { lines, clashes }, versions }) => ({
      lines,
      clashes,
      place: isTimed(lines) ? secondsOf(lines) : Math.max(...versions.map((entry) => places.get(entry) ?? -1)),
    }))
    .sort((p, q) => p.place - q.place);

  const merged = mergePlainly(old.opening, first.opening, second.opening);
  const startsBlank = merged.lines.length === 0 && a[0] === '';
  for (const { lines, clashes } of entries) {
    if (merged.lines.length > 0 || startsBlank) merged.lines.push('');
    merged.clashes.push(...clashes.map((clash) => ({ ...clash, start: clash.start + merged.lines.length })));
    merged.lines = merged.lines.concat(lines);
  }
  return merged;
}
