import type { TermShard } from '../search-format.js';

/** Where the site's search gets its terms. */
export interface Terms {
  readonly hasPairs: boolean;
  shards(): string[];
  shard(name: string): TermShard;
  words(length: number): string[];
}

// BM25's usual constants.
const SATURATION = 1.2;
const LENGTH_EFFECT = 0.75;

/** From 1 to 99. `relativeLength` is the note's length by the mean. */
export function weightOf(count: number, relativeLength: number): number {
  return Math.ceil((99 * count) / (count + SATURATION * (1 - LENGTH_EFFECT + LENGTH_EFFECT * relativeLength)));
}

export const isWord = (term: string): boolean => /^[a-z\u0370-\u052f]+$/.test(term);
export const prefixLengthFor = (notes: number): number => (notes > 500 ? 2 : 1);
