// How close together the query's words stand in a note.
import { stemmer } from 'stemmer';
import { tokenize } from '../../core/text/fold.js';
import { FORM_WORTH, type Term } from './terms.js';

export interface Closeness {
  /** The BM25 score of the best run of words, at the length of a sentence and of a paragraph. */
  sentence: number;
  paragraph: number;
  /** The weight of the query's neighbours that are neighbours here too. */
  neighbours: number;
}

interface Hit {
  at: number;
  term: number;
  worth: number;
}

const SENTENCE_WORDS = 25;
const PARAGRAPH_WORDS = 90;
const NEIGHBOUR_WORDS = 3;
/** BM25's k1. */
const SATURATION = 1.2;

/** Makes a function that measures a note by its title and some stretches of its text. */
export function closenessMeter(terms: readonly Term[]): (title: string, stretches: readonly string[]) => Closeness {
  const forms = terms.flatMap(({ forms: own }, term) =>
    own.map(({ phrase, kind }) => ({ stems: phrase.map(stemmer), term, worth: FORM_WORTH[kind] })),
  );
  const starting = new Map<string, typeof forms>();
  for (const form of forms) starting.set(form.stems[0] ?? '', [...(starting.get(form.stems[0] ?? '') ?? []), form]);
  // Stemming every word would take most of a search's time, and it leaves a word's start as it is.
  const starts = new Set(
    forms.flatMap(({ stems }) => stems.map((stem) => stem.slice(0, Math.min(3, stem.length - 1) || 1))),
  );
  const stemmed = new Map<string, string>();
  const stemOf = (word: string): string => {
    if (!stemmed.has(word))
      stemmed.set(word, [1, 2, 3].some((n) => starts.has(word.slice(0, n))) ? stemmer(word) : word);
    return stemmed.get(word) ?? word;
  };

  const hitsIn = (text: string): Hit[] => {
    const words = tokenize(text).map(stemOf);
    const hits: Hit[] = [];
    words.forEach((word, at) => {
      for (const { stems, term, worth } of starting.get(word) ?? [])
        if (stems.every((stem, offset) => words[at + offset] === stem)) hits.push({ at, term, worth });
    });
    return hits;
  };

  return (title, stretches) => {
    const inTitle = hitsIn(title);
    const inText = stretches.map(hitsIn);
    const best = (length: number): number =>
      Math.max(...[[], ...inText].map((hits) => bestRun(terms, inTitle, hits, length)));
    return {
      sentence: best(SENTENCE_WORDS),
      paragraph: best(PARAGRAPH_WORDS),
      neighbours: neighbourScore(terms, inText),
    };
  };
}

/** The title counts as part of every run, since it says what each is about. */
function bestRun(terms: readonly Term[], inTitle: readonly Hit[], hits: readonly Hit[], length: number): number {
  const counts = terms.map(() => 0);
  let score = 0;
  const count = ({ term, worth }: Hit, sign: 1 | -1): void => {
    const saturated = (times = 0): number => (times * (SATURATION + 1)) / (times + SATURATION);
    const before = counts[term] ?? 0;
    counts[term] = before + sign * worth;
    score += (terms[term]?.passageWeight ?? 0) * (saturated(counts[term]) - saturated(before));
  };
  for (const hit of inTitle) count(hit, 1);
  let best = score;
  let first = 0;
  for (const hit of hits) {
    for (; (hits[first] as Hit).at <= hit.at - length; first++) count(hits[first] as Hit, -1);
    count(hit, 1);
    best = Math.max(best, score);
  }
  return best;
}

function neighbourScore(terms: readonly Term[], stretches: readonly Hit[][]): number {
  const pairs = new Set<number>();
  for (const hits of stretches) {
    for (const [n, { at, term }] of hits.entries()) {
      for (let next = n + 1; next < hits.length && (hits[next] as Hit).at - at <= NEIGHBOUR_WORDS; next++) {
        const other = (hits[next] as Hit).term;
        if (Math.abs(other - term) === 1) pairs.add(Math.min(other, term));
      }
    }
  }
  const weightOf = (term: number): number => terms[term]?.passageWeight ?? 0;
  return [...pairs].reduce((sum, term) => sum + Math.min(weightOf(term), weightOf(term + 1)), 0);
}
