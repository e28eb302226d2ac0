import { stemmer } from 'stemmer';
import type { Database } from '../../core/index/database.js';
import { isUnspaced } from '../../core/text/fold.js';
import { irregularFormsOf } from './irregular-verbs.js';
import type { Phrase, Query } from './query.js';
import {
  completionsOf,
  compoundsOf,
  correctionsOf,
  countMatches,
  countRows,
  known,
  repetitionsOf,
} from './vocabulary.js';

/** How much of an exact match each kind of match is worth. */
export const FORM_WORTH = { exact: 1, verb: 0.7, compound: 0.7, typo: 0.5, prefix: 0.4 } as const;

/** The word itself, however it is written. The other kinds are guesses. */
export const isSureForm = (kind: string): boolean => kind === 'exact' || kind === 'verb' || kind === 'compound';

export interface Form {
  phrase: Phrase;
  kind: keyof typeof FORM_WORTH;
}

/** A word or phrase of the query, with all that counts as a match for it. */
export interface Term {
  forms: [exact: Form, ...Form[]];
  /** How well it tells notes apart, and how well passages. */
  /** How many notes have it. */
  having: number;
  noteWeight: number;
  passageWeight: number;
}

/** A word in this many notes is taken to be whole. */
const COMMON_NOTES = 10;
const SHORTEST_PREFIX = 3;
const SHORTEST_TYPO = 5;
/** A shorter word that some note has is more likely a word of its own than a slip. */
const SHORTEST_WRITTEN_TYPO = 8;
const LONGEST_GUESSED = 30;
/** Guessing costs a thousand look-ups a word, which a pasted page must not multiply. */
const MAX_GUESSED_TERMS = 24;
/** A word that notes repeat is what they are about; one that is spread thinly is just language. */
const REPETITION_POWER = 0.25;

export function rarity(total: number, having: number): number {
  return Math.log(1 + (total - having + 0.5) / (having + 0.5));
}

export function termsOf(db: Database, { required, optional, identifiers, isLiteral }: Query): Term[] {
  const notes = countRows(db, 'note_text');
  const passages = countRows(db, 'passage_text');
  const literal = new Set([...required, ...identifiers.map(({ phrase }) => phrase)].flat());
  const phrases = new Map([...required, ...optional].map((phrase) => [phrase.map(stemmer).join(' '), phrase]));
  const listed = [...phrases.values()];
  return listed.map((phrase, at): Term => {
    const [word = ''] = phrase;
    const isPlain =
      !isLiteral && phrase.length === 1 && !literal.has(word) && /^\p{L}+$/u.test(word) && !isUnspaced(word);
    const mayGuess = at < MAX_GUESSED_TERMS && word.length <= LONGEST_GUESSED;
    const compounds = isPlain && mayGuess ? compoundsOf(db, word, listed[at - 1], listed[at + 1]) : [];
    const others = isPlain ? otherForms(db, word, mayGuess, compounds) : [];
    const all = [phrase, ...others.map((form) => form.phrase)];
    const having = countMatches(db, 'note_text', all);
    const focus = phrase.length === 1 ? repetitionsOf(db, word) ** REPETITION_POWER : 1;
    return {
      forms: [{ phrase, kind: 'exact' }, ...others],
      having,
      noteWeight: focus * rarity(notes, having),
      passageWeight:
        focus * rarity(Math.max(passages, having), Math.max(having, countMatches(db, 'passage_text', all))),
    };
  });
}

function otherForms(db: Database, word: string, mayGuess: boolean, compounds: readonly Phrase[]): Form[] {
  const forms = new Map<string, Form>();
  const add = (kind: Form['kind'], words: readonly string[]): void => {
    for (const other of words)
      if (stemmer(other) !== stemmer(word) && !forms.has(stemmer(other)))
        forms.set(stemmer(other), { phrase: [other], kind });
  };
  add('verb', known(db, irregularFormsOf(word)));
  for (const phrase of compounds) forms.set(phrase.map(stemmer).join(' '), { phrase, kind: 'compound' });
  const having = countMatches(db, 'note_text', [[word]]);
  if (mayGuess && having < COMMON_NOTES && word.length >= SHORTEST_PREFIX) add('prefix', completionsOf(db, word));
  const isSuspect = having === 0 ? word.length >= SHORTEST_TYPO : having === 1 && word.length >= SHORTEST_WRITTEN_TYPO;
  if (mayGuess && isSuspect) add('typo', correctionsOf(db, word));
  return [...forms.values()];
}
