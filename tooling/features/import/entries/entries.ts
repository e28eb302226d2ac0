// The imported entries of a note, each between two markers. All else in the note is the person's.

import * as z from 'zod';
import { flowing, fold, marker } from '../../../core/conversation/markup.js';
import { tokenize } from '../../../core/text/fold.js';
import { parseJson } from '../../../core/text/json.js';
import type { Entry } from './source.js';
import { keyOf, paragraphs } from './text.js';

const START = /^<!-- cairn:entry (\{.*\}) -->$/m;
/** The lines with which mail programs introduce what they quote. */
const ABOUT_A_MESSAGE =
  /^[> *]{0,40}(?:(?:From|Sent|To|Cc|Date|Subject|Von|Gesendet|An|Betreff|De|Envoyé|À|Objet) ?:.*|(?:On|Am|Le|El) .{0,100}\d:\d\d.*|.{0,200}wrote:|-{3}.*)$/gm;
const END = '\n\n<!-- cairn:end -->';
/** `source` is a hash of what was imported, and `written` of how it stood in the note, where that differs. */
const markSchema = z.object({
  id: z.string(),
  sort: z.string(),
  source: z.string(),
  written: z.string().optional(),
  revision: z.string().default(''),
});

interface Piece {
  text: string;
  mark?: z.output<typeof markSchema>;
  inner?: string;
}

function split(body: string): Piece[] {
  return body.split(/(?=^<!-- cairn:entry )/m).flatMap((text): Piece[] => {
    const [start = '', json = ''] = START.exec(text) ?? [];
    const mark = markSchema.safeParse(parseJson(json)).data;
    const end = text.indexOf(END);
    if (!mark || end < 0) return [{ text, mark }];
    return [
      { mark, text: text.slice(0, end + END.length), inner: text.slice(start.length, end).trim() },
      { text: text.slice(end + END.length) },
    ];
  });
}

/** Adds and updates entries, and removes none. An entry that the person has edited stays, below its new version. */
export function withEntries(body: string, entries: readonly Entry[]): { body: string; changed: Set<string> } {
  const pieces = split(body === '' || body.endsWith('\n') ? body : `${body}\n`);
  const known = new Map(pieces.flatMap((piece) => (piece.mark ? [[piece.mark.id, piece] as const] : [])));
  const said = new Set(
    entries.some(({ quotation }) => quotation) ? tokenize([body, ...entries.map(({ text }) => text)].join('\n')) : [],
  );
  const changed = new Set<string>();
  for (const { id, sort, text, revision = '', isFixed, quotation } of entries.toSorted((a, b) =>
    a.sort < b.sort ? -1 : 1,
  )) {
    const old = known.get(id);
    const source = keyOf(text);
    if (
      old?.mark &&
      (old.mark.source === source || revision < old.mark.revision || (isFixed && revision === old.mark.revision))
    )
      continue;
    const news = tokenize(quotation?.replace(ABOUT_A_MESSAGE, '') ?? '').filter((word) => !said.has(word));
    for (const word of news) said.add(word);
    const inner = paragraphs(text, news.length > 0 && fold('Quoted', flowing(quotation ?? '')));
    const mark = { id, sort, source, written: inner === text ? undefined : keyOf(inner), revision };
    const piece = {
      mark,
      inner,
      text: `${marker('entry', { ...mark, revision: revision || undefined })}\n\n${inner}${END}`,
    };
    changed.add(id);
    if (old?.mark) {
      const isEdited = keyOf(old.inner ?? '') !== (old.mark.written ?? old.mark.source);
      const kept = isEdited
        ? `\n\nYour version of it:\n\n${old.inner ?? `${old.text.replace(START, '').trim()}\n\n`}`
        : '';
      Object.assign(old, piece, { text: piece.text + kept });
      continue;
    }
    const before = pieces.findLastIndex((other) => other.mark && other.mark.sort <= sort);
    const next = pieces.findIndex((other, at) => at > before && other.mark);
    if (next >= 0) pieces.splice(next, 0, piece, { text: '\n\n' });
    else pieces.push({ text: known.size > 0 || body.trim() !== '' ? '\n' : '' }, piece, { text: '\n' });
    known.set(id, piece);
  }
  return { body: changed.size > 0 ? pieces.map(({ text }) => text).join('') : body, changed };
}
