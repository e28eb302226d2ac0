// Longer quotations than a snippet, for a model to read.
import { stemmer } from 'stemmer';
import type { Database } from '../../core/index/database.js';
import type { Passage } from '../../core/index/passages.js';
import { firstPassageId } from '../../core/index/schema.js';
import { tokenize } from '../../core/text/fold.js';
import { countLineFeeds } from '../../core/text/lines.js';
import { piecesWithoutPrivate } from '../../core/text/private.js';
import { isStopWord } from '../../core/text/stop-words.js';
import type { Found } from './find.js';
import { formsOf, type Ranked } from './rank.js';
import { densestMatch, matchFinder } from './snippet.js';
import { isSureForm, type Term } from './terms.js';

export interface Excerpt extends Passage {
  path: string;
  title: string;
  type: string;
  day: string;
  score: number;
  /** How many of the query's words it has, guesses apart. */
  words: number;
  /** Their share of the query's weight, and of the excerpt's own words. */
  ofQuery: number;
  ofText: number;
  /** One of them is in the note's title. */
  inTitle: boolean;
  /** Its note says that others wrote it, as imported mail does. */
  isThirdParty: boolean;
}

const LENGTH = 900;
/** A shorter passage, such as a question in a chat, comes with what follows it. */
const SHORT = 400;
const LEAD = 100;

export function toExcerpts(db: Database, { query, terms, notes }: Found): Excerpt[] {
  const findMatches = matchFinder({ ...query, optional: formsOf(terms) });
  return notes.map((note) => {
    // A note's first passage is its frontmatter's values, which are worth quoting only when the body has no match.
    const [mark] = db.column(`SELECT json ->> '$.third_party' FROM properties WHERE file = ?`, note.file);
    const hasProperties = mark !== undefined;
    const bodyStart = firstPassageId(note.file) + Number(hasProperties);
    const inBody = textAt(db, note, Math.max(note.passage ?? 0, bodyStart));
    const isInProperties =
      note.passage === bodyStart - 1 && note.type !== 'conversation' && findMatches(inBody.text).length === 0;
    const { line, text } = isInProperties ? textAt(db, note, bodyStart - 1) : inBody;
    const anchor = densestMatch(findMatches(text), LENGTH / 3)?.start ?? 0;
    // It starts close to the match, because a tight budget keeps only its start.
    const lineStart = text.lastIndexOf('\n', anchor) + 1;
    const start = anchor < LEAD ? 0 : anchor - lineStart < LEAD ? lineStart : sentenceStart(text, anchor);
    const end =
      text.length - start > LENGTH ? Math.max(text.lastIndexOf(' ', start + LENGTH), start + LENGTH / 2) : text.length;
    const cut =
      `${start > lineStart ? '…' : ''}${text.slice(start, end).trim()}${end < text.length ? '…' : ''}`.toWellFormed();
    const { path, title, type, day, score } = note;
    return {
      path,
      title,
      type,
      day,
      score,
      line: line + countLineFeeds(text, 0, start),
      text: cut,
      isThirdParty: mark === 1,
      ...overlap(terms, title, cut),
    };
  });
}

function sentenceStart(text: string, anchor: number): number {
  const lead = text.slice(anchor - LEAD, anchor);
  return anchor - LEAD + (lead.includes('. ') ? lead.indexOf('. ') + 2 : lead.indexOf(' ') + 1);
}

function textAt(db: Database, { file, summary, title }: Ranked, wanted: number): Passage {
  const first = firstPassageId(file);
  const last = firstPassageId(file + 1);
  const rows = db.all<Passage>(
    'SELECT line, text FROM passages WHERE id >= ? AND id < ? ORDER BY id LIMIT 3',
    wanted,
    last,
  );
  const earlier = db.column<string>(
    `SELECT text FROM passages WHERE id >= ? AND id < ? AND text LIKE '%private>%' ORDER BY id`,
    first,
    wanted,
  );
  const shown = piecesWithoutPrivate([...earlier, ...rows.map(({ text }) => text)]).slice(earlier.length);
  const text = shown.reduce(
    (joined, next) => (joined.length < SHORT ? `${joined}\n${next}` : joined),
    shown.shift() ?? '',
  );
  return { line: rows[0]?.line ?? 1, text: text || summary || title };
}

function overlap(
  terms: readonly Term[],
  title: string,
  text: string,
): Pick<Excerpt, 'words' | 'ofQuery' | 'ofText' | 'inTitle'> {
  const stemsOf = (source: string): string[] =>
    tokenize(source).flatMap((token) => (isStopWord(token) ? [] : [stemmer(token)]));
  const own = new Set(stemsOf(text));
  const all = new Set([...own, ...stemsOf(title)]);
  const present = terms.filter(({ forms }) =>
    forms.some(({ kind, phrase }) => isSureForm(kind) && phrase.every((token) => all.has(stemmer(token)))),
  );
  const weightOf = (some: readonly Term[]): number => some.reduce((sum, { passageWeight }) => sum + passageWeight, 0);
  return {
    words: present.length,
    ofQuery: weightOf(present) / weightOf(terms) || 0,
    ofText: present.length / own.size || 0,
    inTitle: present.some(({ forms }) => stemsOf(title).includes(stemmer(forms[0].phrase[0] ?? ''))),
  };
}
