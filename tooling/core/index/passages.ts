import { allMessages } from '../conversation/model.js';
import type { Note } from '../note/parse.js';

export interface Passage {
  line: number;
  text: string;
}

/** Shorter text stays with what follows it, even across a heading. This also bounds the passages of one note. */
const SHORTEST = 80;
/** From this length a passage ends at the next empty line. */
const USUAL = 700;
/** From this length it ends at the next line, and a longer line is cut. */
const LONGEST = 2000;

/** Where a fact came from is not what it says. */
const PROVENANCE = /"\[\[(?:conversations|archive\/facts)\/[^\]\n]*\]\]"/g;
const OWN_MARKER = /<!-- cairn:(?:(?:distilled|work) [\w -]{1,60}|project \S{1,300} |entry \{.{1,300}\} |end )-->/g;

/** Splits a note into the pieces that search scores and quotes. Property values come first, without their keys. */
export function splitPassages(note: Note): Passage[] {
  const values = note.source?.replace(/^[ \t]*(?:- )?(?:[^\s:"'][^:\n]{0,80}:(?:[ \t]|$))?/gm, '') ?? '';
  const starts = [...note.headings, ...(note.transcript ? allMessages(note.transcript) : [])].map(({ line }) => line);
  return [
    ...split(values.replace(PROVENANCE, ''), 2, new Set()),
    ...split(note.transcript?.plainBody ?? note.body.replace(OWN_MARKER, ''), note.bodyLine, new Set(starts)),
  ];
}

function split(text: string, firstLine: number, headingLines: ReadonlySet<number>): Passage[] {
  const passages: Passage[] = [];
  let start = 0;
  let startLine = firstLine;
  const cut = (end: number, nextLine: number): void => {
    const piece = text.slice(start, end).trimEnd();
    if (piece !== '') passages.push({ line: startLine, text: piece });
    start = end;
    startLine = nextLine;
  };

  for (let at = 0, line = firstLine; at < text.length; line++) {
    const feed = text.indexOf('\n', at);
    const end = feed < 0 ? text.length : feed;
    const limit = headingLines.has(line) ? SHORTEST : end === at ? USUAL : LONGEST;
    if (at - start >= limit) cut(at, line);
    for (let from = at; end - from > LONGEST; from = start) cut(breakNear(text, from + LONGEST), line);
    at = end + 1;
  }
  cut(text.length, 0);
  return passages;
}

/** A place at or shortly before `offset` that splits no word, or failing that no character. */
function breakNear(text: string, offset: number): number {
  const from = offset - LONGEST / 2;
  const stretch = text.slice(from, offset);
  const gap = Math.max(stretch.lastIndexOf(' '), stretch.lastIndexOf('。'));
  if (gap >= 0) return from + gap + 1;
  return /[\udc00-\udfff]/.test(text.charAt(offset)) ? offset - 1 : offset;
}
