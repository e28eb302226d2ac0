import { amongFiles, type Condition } from '../../core/index/catalog.js';
import type { Database } from '../../core/index/database.js';
import { tokenize } from '../../core/text/fold.js';
import { closenessMeter } from './closeness.js';
import { bestPassages, countLinkers, NOTE_SCORE, strengths, stretchesAt } from './evidence.js';
import { notesWithIdentifier } from './identifiers.js';
import { anyOf, noteExpression, wantedPhrases } from './match-expression.js';
import { fitToPeriod, type Period } from './period.js';
import type { Phrase, Query } from './query.js';
import { FORM_WORTH, type Form, isSureForm, type Term } from './terms.js';

/** One part of a score. A note's parts add up to it. */
export interface Reason {
  signal:
    | Form['kind']
    | 'pair'
    | 'sentence'
    | 'paragraph'
    | 'neighbours'
    | 'title'
    | 'links'
    | 'date'
    | 'identifier'
    | 'guess'
    | 'keywords'
    | 'meaning'
    | 'hypothesis';
  /** The word that matched, where the signal has one. */
  words?: string;
  points: number;
}

export interface Ranked {
  file: number;
  path: string;
  title: string;
  type: string;
  day: string;
  summary: string;
  score: number;
  reasons: Reason[];
  /** The passage to quote, when the body matched. */
  passage: number | null;
}

export interface Question {
  query: Query;
  terms: Term[];
  period: Period | null;
}

export type Row = Omit<Ranked, 'score' | 'reasons' | 'passage'>;

export const COLUMNS = 'file, path, notes.title, type, day, summary';
/** Notes beyond the limit that are scored in full too, since that can lift one. */
const EXTRA_CANDIDATES = 30;
const MAX_PAIRS = 24;
const WEIGHTS = { word: 2, pair: 0.5, sentence: 0.5, paragraph: 0.5, neighbours: 0.5 };
/** These multiply the score so far, and add the result. */
const BOOSTS = { title: 0.5, date: 2, links: 0.06 };

export const unscored = (row: Row): Ranked => ({ ...row, score: 0, reasons: [], passage: null });
export const formsOf = (terms: readonly Term[]): Phrase[] =>
  terms.flatMap(({ forms }) => forms.map(({ phrase }) => phrase));

function credit(note: Ranked, signal: Reason['signal'], points: number, words?: string): void {
  if (Math.abs(points) < 1e-9) return;
  note.reasons.push(words === undefined ? { signal, points } : { signal, words, points });
  note.score += points;
}

/** FTS5 picks the candidates, and each signal then adds to their scores. */
export function rankNotes(db: Database, question: Question, filter: Condition, limit: number): Ranked[] {
  const { query, terms, period } = question;
  const exact = query.identifiers.map((identifier) => notesWithIdentifier(db, identifier));
  const notes = findCandidates(
    db,
    question,
    filter,
    limit + (query.isLiteral ? limit : EXTRA_CANDIDATES),
    exact.flatMap((holders) => [...holders.keys()]),
  );
  if (notes.length === 0) return [];
  creditWords(db, terms, notes);
  creditPairs(db, terms, notes);
  creditCloseness(db, terms, notes);
  const linkers = countLinkers(db, notes);
  for (const note of notes) {
    if (isWholeTitle(note.title, query)) credit(note, 'title', note.score * BOOSTS.title);
    credit(note, 'links', note.score * BOOSTS.links * Math.log(linkers.get(note.file) || 1));
    if (period) credit(note, 'date', note.score * BOOSTS.date * fitToPeriod(period, note.day));
  }
  // Alone or beside one other word, an identifier outweighs any score. In a long question it is one word of many.
  const bonus = (2 * highestScore(notes)) / Math.max(1, query.wordCount - 1) ** 2;
  for (const note of notes) {
    for (const holders of exact.filter((holding) => holding.has(note.file))) {
      credit(note, 'identifier', bonus);
      note.passage = holders.get(note.file) ?? note.passage;
    }
  }
  demoteGuesses(notes);
  return notes
    .sort((a, b) => b.score - a.score || Number(b.day > a.day) - Number(b.day < a.day) || (a.path < b.path ? -1 : 1))
    .slice(0, limit);
}

/** For a query of filters alone: the newest notes. */
export function newestNotes(
  db: Database,
  { query: { excluded } }: Question,
  filter: Condition,
  limit: number,
): Ranked[] {
  const without = excluded.length > 0 ? [anyOf(excluded)] : [];
  const exclusion = without.map(() => 'AND file NOT IN (SELECT rowid FROM note_text WHERE note_text MATCH ?)');
  const sql = `SELECT ${COLUMNS} FROM notes WHERE ${filter.sql} ${exclusion} ORDER BY day DESC, path LIMIT ?`;
  return db.all<Row>(sql, ...filter.values, ...without, limit).map(unscored);
}

/** The leading notes by BM25, and the leading ones of each group that a later signal could lift above them. */
function findCandidates(
  db: Database,
  { query, terms, period }: Question,
  filter: Condition,
  count: number,
  exactFiles: number[],
): Ranked[] {
  const leading = (optional: Phrase[], extra: Condition = { sql: '1', values: [] }): Row[] =>
    db.all<Row>(
      `SELECT ${COLUMNS} FROM note_text CROSS JOIN notes ON file = note_text.rowid
       WHERE note_text MATCH ? AND ${filter.sql} AND ${extra.sql} ORDER BY ${NOTE_SCORE} DESC, day DESC, path LIMIT ?`,
      ...[noteExpression({ ...query, optional }), ...filter.values, ...extra.values, count],
    );
  const forms = formsOf(terms);
  const rows = leading(forms);
  if (rows.length === count) {
    if (terms.some((term) => term.forms.some(({ kind }) => kind === 'prefix' || kind === 'typo')))
      rows.push(...leading(query.optional));
    if (exactFiles.length > 0) rows.push(...leading(forms, amongFiles(exactFiles)));
    if (period) {
      const [year, month, day] = [period.year, period.month, period.day].map((part) =>
        part?.toString().padStart(2, '0'),
      );
      rows.push(...leading(forms, { sql: 'day LIKE ?', values: [`${year ?? '%'}-${month ?? '%'}-${day ?? '%'}`] }));
    }
  }
  return [...new Map(rows.map((row) => [row.file, unscored(row)])).values()];
}

/** A term counts once in a note, in the form that scores best there. */
function creditWords(db: Database, terms: readonly Term[], notes: readonly Ranked[]): void {
  const files = notes.map(({ file }) => file);
  for (const { forms, noteWeight } of terms) {
    const found = forms.map((form) => ({ ...form, ...strengths(db, form.phrase, files) }));
    for (const note of notes) {
      const present = found.filter(({ inNotes }) => inNotes.has(note.file));
      const worth = ({ kind, inNotes }: (typeof found)[number]): number =>
        FORM_WORTH[kind] * (inNotes.get(note.file) ?? 0);
      const best = Math.max(...present.map(worth));
      // Forms are listed from the exact to the guessed, and the note is credited under the surest that it has.
      if (present[0]) credit(note, present[0].kind, WEIGHTS.word * noteWeight * best, present[0].phrase.join(' '));
    }
  }
}

/** Two words that follow each other in the query also count as a phrase. */
function creditPairs(db: Database, terms: readonly Term[], notes: readonly Ranked[]): void {
  const files = notes.map(({ file }) => file);
  const phrases = terms.slice(0, MAX_PAIRS + 1).map(({ forms }) => forms[0].phrase);
  for (const [at, second] of phrases.slice(1).entries()) {
    const pair = [...(phrases[at] ?? []), ...second];
    if (pair.length !== 2) continue;
    const { inNotes, weight } = strengths(db, pair, files);
    for (const note of notes)
      credit(note, 'pair', WEIGHTS.pair * weight * (inNotes.get(note.file) ?? 0), pair.join(' '));
  }
}

function creditCloseness(db: Database, terms: readonly Term[], notes: readonly Ranked[]): void {
  const passages = bestPassages(
    db,
    formsOf(terms),
    notes.map(({ file }) => file),
  );
  for (const note of notes) note.passage = passages.get(note.file)?.[0] ?? null;
  if (terms.length < 2) return;
  const stretches = stretchesAt(db, [...passages.values()].flat());
  const measure = closenessMeter(terms);
  for (const note of notes) {
    const closeness = measure(note.title, stretches.get(note.file) ?? []);
    for (const signal of ['sentence', 'paragraph', 'neighbours'] as const)
      credit(note, signal, WEIGHTS[signal] * closeness[signal]);
  }
}

/** A note that matches only by a prefix or a typo stays below every note that has one of the words. */
function demoteGuesses(notes: readonly Ranked[]): void {
  const isSure = ({ reasons }: Ranked): boolean => reasons.some(({ signal }) => isSureForm(signal));
  const guessed = notes.filter((note) => !isSure(note));
  const ceiling =
    0.9 * notes.filter(isSure).reduce((lowest, { score }) => Math.min(lowest, score), Number.POSITIVE_INFINITY);
  const highest = highestScore(guessed);
  if (highest > ceiling) for (const note of guessed) credit(note, 'guess', note.score * (ceiling / highest - 1));
}

function highestScore(notes: readonly Ranked[]): number {
  return notes.reduce((best, { score }) => Math.max(best, score), 0);
}

function isWholeTitle(title: string, query: Query): boolean {
  const asked = new Set(wantedPhrases(query).flat());
  const tokens = new Set(tokenize(title));
  return tokens.size === asked.size && [...tokens].every((token) => asked.has(token));
}
