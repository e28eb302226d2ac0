import { asTexts, withTexts } from '../../../core/note/fields.js';
import type { Note } from '../../../core/note/parse.js';
import { toIsoTime } from '../../../core/text/dates.js';
import { type Parts, withLongerTranscript } from './conversation.js';
import { mergeDaily } from './daily.js';
import { mergeLines, mergeUnrelated } from './lines.js';
import { foldRecords, type RecordAfter, recordClashes, withoutSettled, withRecords } from './records.js';
import { type Arbiter, mergeYaml } from './yaml.js';

export const toLines = (text: string | null | undefined): string[] => (text ? text.replace(/\n$/, '').split('\n') : []);

const chooseValue: Arbiter = ([key = ''], _base, a, b) => {
  if (/^locked$/i.test(key) && [a, b].includes(true)) return { value: true, isSettled: false };
  // Editors stamp a note at every save, so two stamps are no disagreement: the later one is right.
  const [x, y] = [a, b].map(toIsoTime);
  const isStamp = /^(?:updated|modified|date[ _-]modified|last[ _-]?modified)$/i.test(key) && x && y;
  return isStamp ? { value: x > y ? a : b, isSettled: true } : { value: a === undefined ? b : a, isSettled: false };
};

/** Two devices may each learn one fact, on different days and from different sources. That is no disagreement. */
const chooseForFact: Arbiter = (path, base, a, b) => {
  const [key = ''] = path;
  if (a === undefined || b === undefined) return chooseValue(path, base, a, b);
  if (/^(?:created|until)$/.test(key)) return { value: String(a) < String(b) ? a : b, isSettled: true };
  // Either quotation bears the fact out.
  if (key === 'quote') return { value: a ?? b, isSettled: true };
  if (/^(?:source|project|project_id|supersedes)$/.test(key))
    return { value: withTexts(a, asTexts(b)), isSettled: true };
  return chooseValue(path, base, a, b);
};

/** `base` is null when both devices added the path. */
export function mergeNote(baseNote: Note | null, aNote: Note, bNote: Note): { text: string; isConflict: boolean } {
  const [ancestor, a, b]: [Parts | null, Parts, Parts] = withLongerTranscript(baseNote, aNote, bNote) ?? [
    baseNote,
    aNote,
    bNote,
  ];
  const base = ancestor && withoutSettled(ancestor, a, b);
  const arbiter = /^(?:fact|decision)$/.test(aNote.type) ? chooseForFact : chooseValue;
  const head = mergeYaml(toLines(base?.source), toLines(a.source), toLines(b.source), arbiter);
  const [old = [], first = [], second = []] = [base, a, b].map((side) => foldRecords(toLines(side?.body)));
  const isBodyMerge = a.body !== b.body && a.body !== base?.body && b.body !== base?.body;
  const isDaily = isBodyMerge && aNote.type === 'daily';
  const body = isDaily
    ? mergeDaily(base && old, first, second)
    : base
      ? mergeLines(old, first, second)
      : mergeUnrelated(first, second, true);

  const recorded = recordClashes(body);
  const records = recorded.records.concat(
    head.clashes.map(
      ({ path, other }): RecordAfter => [body.lines.length, { kind: 'field', name: path.join('.'), other }],
    ),
  );
  const lines = withRecords(recorded.lines, records);
  const hasHead = head.lines.length > 0 || (a.source !== null && b.source !== null);
  const isOpenEnded = records.length === 0 && lines.length > 0 && !a.body.endsWith('\n') && !b.body.endsWith('\n');
  return {
    text: [...(hasHead ? ['---', ...head.lines, '---'] : []), ...lines].join('\n') + (isOpenEnded ? '' : '\n'),
    isConflict: records.length > 0,
  };
}
