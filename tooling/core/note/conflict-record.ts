// How a merge keeps the version that it could not put in place: in the note, or in a file beside it.

import * as z from 'zod';
import { MARKER, marker } from '../conversation/markup.js';
import { sha256 } from '../hash.js';
import { parseJson } from '../text/json.js';
import { fenceFor, insideFences } from '../text/lines.js';
import { toBytes } from '../vault/name-bytes.js';
import { childOf, folderOf, nameOf } from '../vault/paths.js';

const CONFLICT_KINDS = ['lines', 'field', 'deleted', 'renamed'] as const;

const recordSchema = z.object({
  kind: z.enum(CONFLICT_KINDS),
  /** The property, or the note's other path. */
  name: z.string().optional(),
  /** The number and the hash of the lines that stand in the text. */
  count: z.number().optional(),
  hash: z.string().optional(),
});

export type ConflictRecord = z.output<typeof recordSchema> & { other: string[] };

/** `start` and `end` are indexes of lines; `end` is past the last. */
export type PlacedRecord = ConflictRecord & { start: number; end: number };

const MAX_NAME_BYTES = 255;
const END = marker('endconflict');
const COPY = /\.conflict-[\da-f]{8}(?=(?:\.[^./]+)?$)/;

export const hashLines = (lines: readonly string[]): string => sha256(lines.join('\n')).slice(0, 10);

function explanation({ kind, name, other }: ConflictRecord): string {
  if (kind === 'deleted') return 'One device deleted this note while another changed it.';
  if (kind === 'renamed') return `Two devices renamed this note differently. It is also at \`${name}\`.`;
  const what = kind === 'field' ? `the property \`${name}\`` : 'the text above';
  return other.length > 0
    ? `Two devices changed ${what} differently. The other version follows.`
    : `One device removed ${what} while another changed it.`;
}

export function writeConflictRecord(record: ConflictRecord): string[] {
  const { other, ...data } = record;
  const fence = fenceFor(other.join('\n'));
  return [
    marker('conflict', data),
    '> [!warning] Sync conflict',
    `> ${explanation(record)} Settle it with \`cairn conflicts\`, or by hand and delete this.`,
    '',
    ...(other.length > 0 ? [`${fence}${record.kind === 'field' ? 'yaml' : 'text'}`, ...other, fence, ''] : []),
    END,
  ];
}

export function readConflictRecords(lines: readonly string[]): PlacedRecord[] {
  if (!lines.includes(END)) return [];
  const inCode = insideFences(lines);
  const records: PlacedRecord[] = [];
  let start = -1;
  for (const [at, line] of lines.entries()) {
    if (!inCode[at] && line.startsWith('<!-- cairn:conflict ')) start = at;
    if (inCode[at] || line !== END || start < 0) continue;
    const data = recordSchema.safeParse(parseJson(MARKER.exec(lines[start] ?? '')?.[2])).data;
    const other = lines
      .slice(start, at)
      .filter((_, offset) => inCode[start + offset])
      .slice(1);
    if (data) records.push({ ...data, other, start, end: at + 1 });
    start = -1;
  }
  return records;
}

/** Where the lines that a record speaks of stand, or -1 if it speaks of none or they have been edited since. */
export function findKeptLines(lines: readonly string[], { kind, start, count = 0, hash }: PlacedRecord): number {
  if (kind !== 'lines') return -1;
  const records = readConflictRecords(lines);
  const isInRecord = (at: number): boolean => records.some((record) => at > record.start && at < record.end);
  for (let at = start - count; at >= 0; at--)
    if (hashLines(lines.slice(at, at + count)) === hash && !isInRecord(at)) return at;
  return -1;
}

/** Named by its content, so that two devices that make the same merge make the same file. A long name is cut to fit. */
export function conflictCopyPath(path: string, content: Buffer | string): string {
  return copyName(path, sha256(content).slice(0, 8));
}

function copyName(path: string, hash: string): string {
  const name = nameOf(path);
  const extension = /(?<=.)\.[^.]{1,30}$/.exec(name)?.[0] ?? '';
  const ending = `.conflict-${hash}${extension}`;
  const stem = [...name.slice(0, name.length - extension.length)];
  while (toBytes(stem.join('') + ending).length > MAX_NAME_BYTES) stem.pop();
  return childOf(folderOf(path), stem.join('') + ending);
}

export function isConflictCopy(path: string): boolean {
  return COPY.test(path);
}

/** `neighbours` are the names in its folder, by which a name that was cut is found again. */
export function originalOfCopy(path: string, neighbours: readonly string[] = []): string {
  const [uncut, hash = ''] = [path.replace(COPY, ''), COPY.exec(path)?.[0].slice(-8)];
  const paths = neighbours.map((name) => childOf(folderOf(path), name));
  return (
    paths.find((one) => one === uncut) ?? paths.find((one) => one !== path && copyName(one, hash) === path) ?? uncut
  );
}
