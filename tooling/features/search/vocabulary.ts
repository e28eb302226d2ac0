// What the index knows about words. It holds their stems.

import { stemmer } from 'stemmer';
import type { Database } from '../../core/index/database.js';
import { isStopWord } from '../../core/text/stop-words.js';
import { anyOf } from './match-expression.js';
import type { Phrase } from './query.js';

export type TextTable = 'note_text' | 'passage_text';

const MAX_FORMS = 8;
const SHORTEST_PART = 3;
const MAX_COMPLETIONS_READ = 200;
/** As they are after folding. */
const ALPHABETS = ['abcdefghijklmnopqrstuvwxyz', 'абвгдежзиклмнопрстуфхцчшщъыьэюяіє', 'αβγδεζηθικλμνξοπρστυφχψω'];
/** What the stemmer cuts off. A prefix that reaches into one of these is longer than its word's stem. */
const ENDINGS =
  'ication ization ation ational ator ement ment ness ing ility ity ence ance able ible ism ive ous ful ion ical ent ant'.split(
    ' ',
  );

export function countRows(db: Database, table: TextTable): number {
  return db.column<number>(`SELECT count(*) FROM ${table}_docsize`)[0] ?? 0;
}

export function countMatches(db: Database, table: TextTable, phrases: readonly Phrase[]): number {
  return db.column<number>(`SELECT count(*) FROM ${table} WHERE ${table} MATCH ?`, anyOf(phrases))[0] ?? 0;
}

/** How often a note that has the word says it, on average. */
export function repetitionsOf(db: Database, word: string): number {
  return db.column<number>('SELECT 1.0 * cnt / doc FROM note_words WHERE term = ?', stemmer(word))[0] ?? 1;
}

/** Those of `words` that some note has, one for each stem, the commonest first. */
export function known(db: Database, words: readonly string[]): string[] {
  const byStem = new Map(words.map((word) => [stemmer(word), word]));
  const stems = db.column<string>(
    `SELECT term FROM json_each(?) CROSS JOIN note_words ON term = value ORDER BY doc DESC, term LIMIT ${MAX_FORMS}`,
    JSON.stringify([...byStem.keys()]),
  );
  return stems.flatMap((stem) => byStem.get(stem) ?? []);
}

export function completionsOf(db: Database, prefix: string): string[] {
  const stems = db.column<string>(
    `SELECT term FROM (SELECT term, doc FROM note_words WHERE term > ? AND term < ? LIMIT ${MAX_COMPLETIONS_READ})
     ORDER BY doc DESC, term LIMIT ${MAX_FORMS}`,
    prefix,
    `${prefix}\uffff`,
  );
  const finished = ENDINGS.flatMap((ending) =>
    [...ending].flatMap((_, at) => (at > 0 && prefix.endsWith(ending.slice(0, at)) ? [prefix + ending.slice(at)] : [])),
  );
  return [...stems.flatMap(wordWithStem), ...known(db, finished)];
}

/** A query is stemmed too, and a stem's stem can be shorter still. */
function wordWithStem(stem: string): string[] {
  return ['', 'e', 'ing', 'al']
    .map((ending) => stem + ending)
    .filter((word) => stemmer(word) === stem)
    .slice(0, 1);
}

/** The known words that differ by one letter: missing, extra, wrong, or swapped with the next. */
export function correctionsOf(db: Database, word: string): string[] {
  const letters = [...new Set(word + (ALPHABETS.find((alphabet) => alphabet.includes(word.charAt(0))) ?? ''))];
  const edits = [...word, ''].flatMap((own, at, all) => {
    const head = all.slice(0, at).join('');
    const tail = all.slice(at + 1).join('');
    const swapped = head + (all[at + 1] ?? '') + own + all.slice(at + 2).join('');
    return [head + tail, swapped, ...letters.flatMap((letter) => [head + letter + tail, head + letter + own + tail])];
  });
  return known(db, edits);
}

/** What notes write as one word where the query has two, and as two where it has one: `health check`, `healthcheck`. */
export function compoundsOf(db: Database, word: string, before: Phrase = [], after: Phrase = []): Phrase[] {
  const isPart = (part = ''): boolean => part.length >= SHORTEST_PART && !isStopWord(part);
  const joined = [
    [...before, word],
    [word, ...after],
  ].filter((pair) => pair.length === 2 && pair.every(isPart));
  const splits = [...word].map((_, at) => [word.slice(0, at), word.slice(at)]).filter((pair) => pair.every(isPart));
  return [
    ...(joined.length > 0
      ? known(
          db,
          joined.map((pair) => pair.join('')),
        )
      : []
    ).map((whole) => [whole]),
    ...(splits.length > 0 && countMatches(db, 'note_text', splits) > 0 ? splits : []).filter(
      (pair) => countMatches(db, 'note_text', [pair]) > 0,
    ),
  ];
}
