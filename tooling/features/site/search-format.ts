// The files behind the site's search. The browser's worker imports this too.

export interface SearchManifest {
  notes: number;
  /** How many characters of an ASCII term choose its shard, unless a shard has a longer start of it as its name. */
  prefixLength: number;
  shards: string[];
  /** Changes with the files, so that a browser's cache never mixes two builds. */
  version: string;
  /** Whether two characters of a script without spaces are a term. */
  hasPairs: boolean;
  /** The file `filter-N` has the numbers of the notes that pass the Nth. */
  filters: [field: 'type' | 'room', value: string][];
}

/** For each stemmed term, pairs of a note's distance from the one before it and the term's weight there. */
export type TermShard = [term: string, postings: number[]][];

/** Notes are numbered in path order. */
export type NoteShard = [title: string, url: string, path: string, summary: string, type: string][];

export const NOTES_PER_SHARD = 50;
/** The file `words-N` has the terms of N letters, to find what a typo meant. */
export const WORD_LENGTHS = { shortest: 3, longest: 20 };
/** Outside ASCII, terms are grouped by blocks of first characters. */
const BLOCK = 32;

export function shardOf(term: string, prefixLength: number): string {
  const first = term.codePointAt(0) ?? 0;
  if (first > 127) return `u-${Math.floor(first / BLOCK).toString(16)}`;
  const prefix = /^[a-z0-9]*/.exec(term.slice(0, prefixLength))?.[0] ?? '';
  return prefix.padEnd(prefixLength, '_');
}

/** The name of a shard that was split off a large one, for the terms with this start. */
export function narrowShard(start: string): string {
  return /^[a-z0-9]+$/.test(start)
    ? start
    : `x-${[...start].map((letter) => letter.codePointAt(0)?.toString(16)).join('-')}`;
}

/** Every term of a shard lies from the first of these up to, not including, the second. */
export function shardRange(shard: string): [string, string] {
  if (shard.startsWith('u-')) {
    const first = Math.min(Number.parseInt(shard.slice(2), 16) * BLOCK, 0x10ffff - BLOCK);
    return [String.fromCodePoint(first), String.fromCodePoint(first + BLOCK)];
  }
  const prefix = shard.replace(/_+$/, '');
  return [prefix, `${prefix}\u{10ffff}`];
}
