// The files behind the site's search. The browser's worker imports this too.

export interface SearchManifest {
  notes: number;
  /** How many characters of an ASCII term choose its shard. */
  prefixLength: number;
  shards: string[];
}

/** For each stemmed term, pairs of a note's distance from the one before it and the term's weight there. */
export type TermShard = [term: string, postings: number[]][];

/** Notes are numbered in path order. */
export type NoteShard = [title: string, url: string, path: string, summary: string][];

export const NOTES_PER_SHARD = 50;
/** Outside ASCII, terms are grouped by blocks of first characters. */
const BLOCK = 32;

export function shardOf(term: string, prefixLength: number): string {
  const first = term.codePointAt(0) ?? 0;
  if (first > 127) return `u-${Math.floor(first / BLOCK).toString(16)}`;
  const prefix = /^[a-z0-9]*/.exec(term.slice(0, prefixLength))?.[0] ?? '';
  return prefix.padEnd(prefixLength, '_');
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
