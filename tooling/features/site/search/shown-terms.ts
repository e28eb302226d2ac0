import { groupBy } from '../../../core/collections.js';
import { narrowShard, shardOf, type TermShard } from '../search-format.js';
import { isWord, prefixLengthFor, type Terms, weightOf } from './terms.js';

/** A shard with more postings is split by the next letter, so that no query loads much. */
const MAX_POSTINGS = 6000;
const MAX_COUNT = 255;

/** The terms of what the pages show, and so of no comment, no link's target and no private text. For a build. */
export class ShownTerms implements Terms {
  readonly hasPairs = true;
  /** Each posting is a note's number and a count in one integer. */
  private readonly postings = new Map<string, number[]>();
  private readonly lengths: number[];
  private totalLength = 1;
  private split: Map<string, string[]> | undefined;

  constructor(notes: number) {
    this.lengths = new Array(notes).fill(0);
  }

  add(note: number, terms: string): void {
    const fields = terms.split(' ');
    let length = 0;
    for (let at = 1; at < fields.length; at += 2) {
      const term = fields[at - 1] ?? '';
      const count = Number(fields[at]);
      const posting = note * (MAX_COUNT + 1) + Math.min(count, MAX_COUNT);
      // A copy, since a slice would keep the whole of its source alive.
      if (!this.postings.get(term)?.push(posting)) this.postings.set(Buffer.from(term).toString(), [posting]);
      length += count;
    }
    this.lengths[note] = length;
    this.totalLength += length;
  }

  shards(): string[] {
    return [...this.grouped().keys()];
  }

  shard(name: string): TermShard {
    const mean = this.totalLength / this.lengths.length;
    return (this.grouped().get(name) ?? []).map((term) => {
      const pairs: number[] = [];
      let before = 0;
      for (const posting of Uint32Array.from(this.postings.get(term) ?? []).sort()) {
        const note = Math.floor(posting / (MAX_COUNT + 1));
        pairs.push(note - before, weightOf(posting % (MAX_COUNT + 1), (this.lengths[note] ?? 0) / mean));
        before = note;
      }
      return [term, pairs];
    });
  }

  words(length: number): string[] {
    return [...this.postings.keys()].filter((term) => term.length === length && isWord(term)).sort();
  }

  private grouped(): Map<string, string[]> {
    if (this.split) return this.split;
    const shards = new Map<string, string[]>();
    const prefixLength = prefixLengthFor(this.lengths.length);
    const sizeOf = (terms: string[]): number =>
      terms.reduce((sum, term) => sum + (this.postings.get(term)?.length ?? 0), 0);
    const place = (name: string, terms: string[], letters: number): void => {
      const isLarge = sizeOf(terms) > MAX_POSTINGS && letters < 8;
      const groups = groupBy(isLarge ? terms : [], (term) =>
        [...term].length > letters ? [...term].slice(0, letters + 1).join('') : null,
      );
      const large = [...groups].filter(([, group]) => sizeOf(group) > MAX_POSTINGS / 6);
      const moved = new Set(large.flatMap(([, group]) => group));
      shards.set(
        name,
        terms.filter((term) => !moved.has(term)),
      );
      for (const [start, group] of large) place(narrowShard(start), group, letters + 1);
    };
    for (const [name, terms] of groupBy([...this.postings.keys()].sort(), (term) => shardOf(term, prefixLength)))
      place(name, terms, name.startsWith('u-') ? 0 : prefixLength);
    this.split = shards;
    return shards;
  }
}
