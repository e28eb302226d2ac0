import { stemmer } from 'stemmer';
import type { Database } from '../../core/index/database.js';
import { isUnspaced } from '../../core/text/fold.js';
import type { Asked } from './find.js';
import { parseQuery } from './query.js';
import { rarity } from './terms.js';
import { countRows } from './vocabulary.js';

export interface Gist {
  asked: Asked;
  /** How many words the text has, apart from stop words, and how much of their weight is in those that are asked for. */
  words: number;
  share: number;
}

const MAX_CHARS = 600;
const MAX_WORDS = 8;
/** Scoring a word costs in proportion to the notes that have it, and one in so many says little. */
const COMMON_NOTES = 600;

/** A quick search for what a text is about: its rarest words, with no operators and no guessing. */
export function gistOf(db: Database, text: string): Gist {
  const query = parseQuery(text.slice(0, MAX_CHARS).replace(/[^\p{L}\p{N}\p{M}]+/gu, ' '));
  const phrases = query.wordCount > 0 ? query.optional.filter((phrase) => phrase.length <= 2) : [];
  const counts = new Map(
    db
      .all<{ term: string; doc: number }>(
        'SELECT term, doc FROM json_each(?) CROSS JOIN note_words ON term = value',
        JSON.stringify(phrases.flat().map(stemmer)),
      )
      .map(({ term, doc }) => [term, doc]),
  );
  const total = countRows(db, 'note_text');
  const words = phrases.map((phrase) => {
    const having = Math.min(...phrase.map((token) => counts.get(stemmer(token)) ?? 0));
    // A word that no note has tells no more than the rarest that one has.
    return { phrase, having, weight: rarity(total, Math.max(1, having)) };
  });
  const usable = words.filter(
    ({ phrase, having }) => having > 0 && (having <= COMMON_NOTES || phrase.some(isUnspaced)),
  );
  const rarest = new Set(usable.toSorted((a, b) => a.having - b.having).slice(0, MAX_WORDS));
  const kept = usable.filter((word) => rarest.has(word));
  const weightOf = (some: typeof words): number => some.reduce((sum, { weight }) => sum + weight, 0);
  return {
    asked: { query: { ...query, optional: kept.map(({ phrase }) => phrase), isLiteral: true }, period: null },
    words: words.length,
    share: weightOf(kept) / weightOf(words) || 0,
  };
}
