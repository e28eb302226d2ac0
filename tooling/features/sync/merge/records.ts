// Conflict records that are already in a note take part in a merge as one line each, so that no line inside one is
// taken for a line of the text.
import {
  type ConflictRecord,
  findKeptLines,
  hashLines,
  type PlacedRecord,
  readConflictRecords,
  writeConflictRecord,
} from '../../../core/note/conflict-record.js';
import { setProperties } from '../../../core/note/edit.js';
import { readProperties } from '../../../core/note/properties.js';
import { insideFences } from '../../../core/text/lines.js';
import type { Parts } from './conversation.js';
import type { MergedLines } from './lines.js';

export type RecordAfter = [after: number, ConflictRecord];

const isFolded = (line: string | undefined): line is string => line?.includes('\n') ?? false;
const unfold = (lines: readonly string[]): string[] => lines.flatMap((line) => line.split('\n'));

export function foldRecords(lines: readonly string[]): string[] {
  return readConflictRecords(lines).reduceRight(
    (all, { start, end }) => all.toSpliced(start, end - start, lines.slice(start, end).join('\n')),
    [...lines],
  );
}

/**
 * Where both devices settled one conflict, both versions are taken out of their ancestor. Keeping either then counts as
 * a change, so two different choices clash again.
 */
export function withoutSettled(base: Parts, a: Parts, b: Parts): Parts {
  const lines = base.body.split('\n');
  const isSettled = ({ start }: PlacedRecord): boolean =>
    [a, b].every(({ body }) => !body.includes(lines[start] ?? ''));
  const settled = readConflictRecords(lines).filter(isSettled);
  if (settled.length === 0) return base;
  const changed = [...lines];
  let { source } = base;
  for (const record of settled) {
    const { kind, name = '', count = 0 } = record;
    const at = findKeptLines(lines, record);
    for (let line = at; at >= 0 && line < at + count; line++) changed[line] += '\0';
    if (kind === 'field' && source)
      source = setProperties(source, readProperties(source, 2)?.properties ?? {}, { [name]: undefined });
  }
  for (const { start, end } of settled.reverse()) {
    const gap = changed[start - 1] === '' ? 1 : 0;
    changed.splice(start - gap, end - start + gap);
  }
  return { source, body: changed.join('\n') };
}

/** The records for a body's clashes. An older record about a version that has lost its place now speaks of the new one. */
export function recordClashes({ lines, clashes }: MergedLines): { lines: string[]; records: RecordAfter[] } {
  const updated = [...lines];
  const records = clashes.map(({ start, count, other }): RecordAfter => {
    const kept = unfold(lines.slice(start, start + count));
    const place = { count: kept.length, hash: hashLines(kept) };
    for (const [at, line] of lines.entries()) {
      const [older] = at >= start + count && isFolded(line) ? readConflictRecords(line.split('\n')) : [];
      if (older?.hash === hashLines(other))
        updated[at] = line.replace(/^.*/, () => writeConflictRecord({ kind: 'lines', ...place, other })[0] ?? '');
    }
    return [start + count, { kind: 'lines', ...place, other: unfold(other) }];
  });
  return { lines: updated, records };
}

/** Puts each record after the paragraph, list, table or code that it is about, so that it breaks none of them. */
export function withRecords(lines: readonly string[], records: readonly RecordAfter[]): string[] {
  if (records.length === 0) return [...lines];
  const inCode = insideFences(lines);
  // A transcript is the importer's, and is written anew at the next import.
  const transcriptEnd = lines.indexOf('<!-- cairn:end -->') + 1;
  const isBreak = (at: number): boolean =>
    at >= transcriptEnd && lines[at] === '' && !inCode[at] && /^[^\s]/.test(lines[at + 1] ?? '');
  const placed = new Map<number, string[]>();
  for (const [after, record] of records) {
    let at = after;
    while (at < lines.length && !isBreak(at)) at++;
    placed.set(at, [...(placed.get(at) ?? []), '', writeConflictRecord(record).join('\n')]);
  }
  const openFence = inCode.at(-1) ? /[`~]{3,}/.exec(lines[inCode.lastIndexOf(false) + 1] ?? '') : null;
  const last = placed.get(lines.length);
  return withSortedRecords([
    ...lines.flatMap((line, at) => [...(placed.get(at) ?? []), line]),
    ...(last && openFence ? [openFence[0]] : []),
    ...(last ?? []),
  ]);
}

/** Records that follow each other are sorted, so that the order in which devices synced leaves no trace. */
function withSortedRecords(lines: string[]): string[] {
  for (let start = 0; start < lines.length; start++) {
    const run: string[] = [];
    for (let at = start; isFolded(lines[at]) && (at === start || lines[at - 1] === ''); at += 2)
      run.push(lines[at] ?? '');
    for (const [n, record] of run.sort().entries()) lines[start + 2 * n] = record;
    start += Math.max(0, 2 * run.length - 2);
  }
  return lines;
}
