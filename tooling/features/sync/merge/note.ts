import { type ConflictRecord, hashLines, writeConflictRecord } from '../../../core/note/conflict-record.js';
import type { Note } from '../../../core/note/parse.js';
import { toIsoTime } from '../../../core/text/dates.js';
import { insideFences } from '../../../core/text/lines.js';
import { type Parts, withLongerTranscript } from './conversation.js';
import { mergeDaily } from './daily.js';
import { mergeLines, mergeUnrelated } from './lines.js';
import { type Arbiter, mergeYaml } from './yaml.js';

export const toLines = (text: string | null | undefined): string[] => (text ? text.replace(/\n$/, '').split('\n') : []);

/** Editors stamp a note at every save, so two stamps are no disagreement: the later one is right. */
const laterStampOrFirst: Arbiter = ([key = ''], _base, a, b) => {
  const [x, y] = [a, b].map(toIsoTime);
  const isStamp = /^(?:updated|modified|date[ _-]modified|last[ _-]?modified)$/i.test(key) && x && y;
  return isStamp ? { value: x > y ? a : b, isSettled: true } : { value: a === undefined ? b : a, isSettled: false };
};

/** `base` is null when both devices added the path. */
export function mergeNote(baseNote: Note | null, aNote: Note, bNote: Note): { text: string; isConflict: boolean } {
  const [base, a, b]: [Parts | null, Parts, Parts] = withLongerTranscript(baseNote, aNote, bNote) ?? [
    baseNote,
    aNote,
    bNote,
  ];
  const head = mergeYaml(toLines(base?.source), toLines(a.source), toLines(b.source), laterStampOrFirst);
  const [old, first, second] = [toLines(base?.body), toLines(a.body), toLines(b.body)];
  const isBodyMerge = a.body !== b.body && a.body !== base?.body && b.body !== base?.body;
  const isDaily = isBodyMerge && aNote.type === 'daily';
  const body = isDaily
    ? mergeDaily(base && old, first, second)
    : base
      ? mergeLines(old, first, second)
      : mergeUnrelated(first, second, true);

  const records: [after: number, ConflictRecord][] = [
    ...body.clashes.map(({ start, count, other }): [number, ConflictRecord] => [
      start + count,
      { kind: 'lines', count, hash: hashLines(body.lines.slice(start, start + count)), other },
    ]),
    ...head.clashes.map(({ path, other }): [number, ConflictRecord] => [
      body.lines.length,
      { kind: 'field', name: path.join('.'), other },
    ]),
  ];
  const lines = withRecords(body.lines, records);
  const hasHead = head.lines.length > 0 || (a.source !== null && b.source !== null);
  const isOpenEnded = records.length === 0 && lines.length > 0 && !a.body.endsWith('\n') && !b.body.endsWith('\n');
  return {
    text: [...(hasHead ? ['---', ...head.lines, '---'] : []), ...lines].join('\n') + (isOpenEnded ? '' : '\n'),
    isConflict: records.length > 0,
  };
}

/** Puts each record after the paragraph, list, table or code that it is about, so that it breaks none of them. */
export function withRecords(lines: readonly string[], records: readonly [after: number, ConflictRecord][]): string[] {
  const inCode = insideFences(lines);
  // A transcript is the importer's, and is written anew at the next import.
  const transcriptEnd = lines.indexOf('<!-- cairn:end -->') + 1;
  const isBreak = (at: number): boolean =>
    at >= transcriptEnd && lines[at] === '' && !inCode[at] && /^[^\s]/.test(lines[at + 1] ?? '');
  const placed = new Map<number, string[]>();
  for (const [after, record] of records) {
    let at = after;
    while (at < lines.length && !isBreak(at)) at++;
    placed.set(at, [...(placed.get(at) ?? []), '', ...writeConflictRecord(record)]);
  }
  const openFence = inCode.at(-1) ? /[`~]{3,}/.exec(lines[inCode.lastIndexOf(false) + 1] ?? '') : null;
  const last = placed.get(lines.length);
  return [
    ...lines.flatMap((line, at) => [...(placed.get(at) ?? []), line]),
    ...(last && openFence ? [openFence[0]] : []),
    ...(last ?? []),
  ];
}
