import { diffArrays } from 'diff';

/** What one side made of a base: for each of its lines the lines that it became, and what was put between them. */
export interface Edits {
  /** Undefined where the line is unchanged, and empty where it was deleted. */
  replaced: (string[] | undefined)[];
  /** Before each line, and after the last. */
  inserted: string[][];
}

/** Beyond this the diff would take seconds. The whole stretch then counts as rewritten. */
const MAX_EDITS = 4000;
const MAX_COMPARISONS = 40_000;

interface Hunk {
  start: number;
  removed: string[];
  added: string[];
}

function hunksOf(base: readonly string[], side: readonly string[]): Hunk[] {
  let head = 0;
  let tail = 0;
  const shortest = Math.min(base.length, side.length);
  while (head < shortest && base[head] === side[head]) head++;
  while (tail < shortest - head && base.at(-1 - tail) === side.at(-1 - tail)) tail++;
  const removed = base.slice(head, base.length - tail);
  const added = side.slice(head, side.length - tail);
  const parts =
    removed.length > 0 && added.length > 0 ? diffArrays(removed, added, { maxEditLength: MAX_EDITS }) : undefined;
  if (!parts) return [{ start: head, removed, added }];
  const hunks: Hunk[] = [{ start: head, removed: [], added: [] }];
  let at = head;
  for (const part of parts) {
    if (!part.added) at += part.value.length;
    if (part.added || part.removed)
      Object.assign(hunks.at(-1) ?? {}, { [part.added ? 'added' : 'removed']: part.value });
    else hunks.push({ start: at, removed: [], added: [] });
  }
  return hunks;
}

/** The lines that two texts share, in order. */
export function commonLines(a: readonly string[], b: readonly string[]): string[] {
  const gone = new Set(hunksOf(a, b).flatMap(({ start, removed }) => removed.map((_, offset) => start + offset)));
  return a.filter((_, at) => !gone.has(at));
}

/** Line by line, so that two changes meet only where they touch the very same line. */
export function editsOf(base: readonly string[], side: readonly string[]): Edits {
  const edits: Edits = { replaced: [], inserted: Array.from({ length: base.length + 1 }, () => []) };
  for (const { start, removed, added } of hunksOf(base, side)) {
    const isLonger = added.length >= removed.length;
    const offset = isLonger ? bestOffset(removed, added) : -bestOffset(added, removed);
    for (const at of removed.keys())
      edits.replaced[start + at] = at + offset >= 0 ? added.slice(at + offset, at + offset + 1) : [];
    if (!isLonger) continue;
    edits.inserted[start] = added.slice(0, offset);
    edits.inserted[start + removed.length] = [
      ...(edits.inserted[start + removed.length] ?? []),
      ...added.slice(offset + removed.length),
    ];
  }
  return edits;
}

/** Where within the longer run the shorter one fits best. */
function bestOffset(short: readonly string[], long: readonly string[]): number {
  const offsets = long.length - short.length + 1;
  if (short.length === 0 || offsets * short.length > MAX_COMPARISONS) return 0;
  const scores = Array.from({ length: offsets }, (_, offset) =>
    short.reduce((sum, line, at) => sum + likeness(line, long[at + offset] ?? ''), 0),
  );
  return scores.indexOf(scores.reduce((best, score) => Math.max(best, score)));
}

function likeness(a: string, b: string): number {
  const shortest = Math.min(a.length, b.length);
  let head = 0;
  let tail = 0;
  while (head < shortest && a[head] === b[head]) head++;
  while (tail < shortest - head && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return head + tail + (shortest > 0 ? 1 : 0);
}
