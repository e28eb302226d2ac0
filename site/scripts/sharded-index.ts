import lunr from 'lunr';
import { stemmer } from 'stemmer';
import { isUnspaced, tokenize } from '../../tooling/core/text/fold.js';
import { isStopWord } from '../../tooling/core/text/stop-words.js';
import {
  NOTES_PER_SHARD,
  type NoteShard,
  narrowShard,
  type SearchManifest,
  shardOf,
  type TermShard,
  WORD_LENGTHS,
} from '../../tooling/features/site/search-format.js';

const FIELD = 'text';
const BOOSTS = { exact: 1, completion: 0.4, typo: 0.3 };
const MAX_WORDS = 12;
const MAX_COMPLETIONS = 20;
const MAX_GUESSES = 4;

/** lunr's typings have these two as methods. */
const TokenSet = lunr.TokenSet as unknown as {
  fromArray(sorted: string[]): lunr.TokenSet;
  fromFuzzyString(text: string, edits: number): lunr.TokenSet;
};

type Entry = TermShard[number];
/** A word of the query, as the terms that may stand for it. */
type Meanings = { entry: Entry; boost: number }[];

const commonFirst = (a: Entry, b: Entry): number => b[1].length - a[1].length;

/** Loads only the shards that a query's words fall in, and lets lunr search an index made of their terms. */
export class ShardedIndex {
  private readonly files = new Map<string, Promise<unknown>>();

  constructor(private readonly folder: URL) {}

  manifest(): Promise<SearchManifest> {
    return this.fetch('manifest.json', 'no-cache');
  }

  /** The numbers of the matching notes, best first, and the terms that matched. */
  async search(text: string, filters: readonly number[]): Promise<{ found: number[]; terms: Set<string> }> {
    const { notes, hasPairs } = await this.manifest();
    const tokens = tokenize(text).slice(0, MAX_WORDS);
    const words = tokens.every(isStopWord) ? tokens : tokens.filter((token) => !isStopWord(token));
    const pairs = tokens.flatMap((token, at) =>
      hasPairs && isUnspaced(token) && isUnspaced(tokens[at + 1] ?? '') ? [token + tokens[at + 1]] : [],
    );
    // The last word may still be being typed.
    const unfinished = /\s$/.test(text) ? undefined : words.at(-1);
    const meanings = await Promise.all(
      [...new Set([...words, ...pairs])].map((word) => this.meaningsOf(word, word === unfinished)),
    );
    const allowed = await Promise.all(
      filters.map(async (number) => new Set(await this.load<number[]>(`filter-${number}`))),
    );
    const ranked = tokens.length > 0 ? rank(meanings, notes) : [...(allowed[0] ?? [])];
    return {
      found: ranked.filter((note) => allowed.every((set) => set.has(note))),
      terms: new Set(meanings.flat().map(({ entry }) => entry[0])),
    };
  }

  async notes(numbers: number[]): Promise<NoteShard> {
    const note = async (number: number): Promise<NoteShard[number] | undefined> =>
      (await this.load<NoteShard>(`notes-${Math.floor(number / NOTES_PER_SHARD)}`))[number % NOTES_PER_SHARD];
    return (await Promise.all(numbers.map(note))).filter((found) => found !== undefined);
  }

  private async meaningsOf(word: string, isUnfinished: boolean): Promise<Meanings> {
    const stem = stemmer(word);
    const near = await this.shardWith(stem);
    const boosted = (boost: number, entries: Entry[]): Meanings => entries.map((entry) => ({ entry, boost }));
    const exact = near.filter(([term]) => term === stem);
    const completes = (isUnfinished || exact.length === 0) && !isUnspaced(word);
    const longer = completes
      ? [...near, ...(await this.shardsUnder(stem))].filter(([term]) => term !== stem && term.startsWith(stem))
      : [];
    const found = [
      ...boosted(BOOSTS.exact, exact),
      ...boosted(BOOSTS.completion, longer.sort(commonFirst).slice(0, MAX_COMPLETIONS)),
    ];
    if (found.length > 0 || word.length < 4 || /\d/.test(word)) return found;
    // A typo can change where the stemmer cuts.
    const guesses = await Promise.all([...new Set([stem, word])].map((form) => this.guesses(form, near)));
    return boosted(BOOSTS.typo, guesses.flat());
  }

  /** Terms one edit away, or two in a long word; or the stem of a word whose ending is half typed or mistyped. */
  private async guesses(stem: string, near: TermShard): Promise<Entry[]> {
    const lengths = [-1, 0, 1]
      .map((more) => stem.length + more)
      .filter((length) => length >= WORD_LENGTHS.shortest && length <= WORD_LENGTHS.longest);
    const known = (await Promise.all(lengths.map((length) => this.load<string[]>(`words-${length}`)))).flat();
    const likely = TokenSet.fromArray(
      known.filter((term) => term[0] === stem[0] || term.at(-1) === stem.at(-1)).sort(),
    );
    const within = (edits: number): string[] => likely.intersect(TokenSet.fromFuzzyString(stem, edits)).toArray();
    const close = within(1);
    const terms = (close.length > 0 || stem.length < 8 ? close : within(2)).sort(
      (a, b) => Number(b[0] === stem[0]) - Number(a[0] === stem[0]),
    );
    const entries = await Promise.all(
      terms.slice(0, MAX_GUESSES).map(async (term) => (await this.shardWith(term)).filter(([other]) => other === term)),
    );
    const root = near.findLast(
      ([term]) => term.length >= Math.max(3, Math.ceil(stem.length / 2)) && stem.startsWith(term),
    );
    return [...new Set([...entries.flat(), ...(root ? [root] : [])])];
  }

  private async shardWith(term: string): Promise<TermShard> {
    const { shards, prefixLength } = await this.manifest();
    const narrow = [...term].map((_, at, letters) => narrowShard(letters.slice(0, at + 1).join(''))).reverse();
    const name = [...narrow, shardOf(term, prefixLength)].find((candidate) => shards.includes(candidate));
    return name ? this.load(`terms-${name}`) : [];
  }

  /** The shards that were split off under a start, if they are few. */
  private async shardsUnder(start: string): Promise<TermShard> {
    const own = narrowShard(start);
    const names = (await this.manifest()).shards.filter(
      (name) => name !== own && name.startsWith(own) && start.length > 2,
    );
    return names.length > 3
      ? []
      : (await Promise.all(names.map((name) => this.load<TermShard>(`terms-${name}`)))).flat();
  }

  private async load<T>(name: string): Promise<T> {
    return this.fetch(`${name}.json?${(await this.manifest()).version}`);
  }

  private fetch<T>(name: string, cache?: RequestCache): Promise<T> {
    const file =
      this.files.get(name) ?? fetch(new URL(name, this.folder), { cache }).then((response) => response.json());
    this.files.set(name, file);
    file.catch(() => this.files.delete(name));
    return file as Promise<T>;
  }
}

/** Notes with more of the query's words come first. lunr orders those with equally many. */
function rank(words: Meanings[], noteCount: number): number[] {
  const vectors = new Map<number, number[]>();
  // Each word is one term to lunr, with the best of its meanings in each note.
  const invertedIndex = words.map((meanings, position) => {
    const weights = new Map<number, number>();
    for (const {
      entry: [, postings],
      boost,
    } of meanings) {
      for (let at = 0, note = 0; at < postings.length; at += 2) {
        note += postings[at] ?? 0;
        weights.set(note, Math.max(weights.get(note) ?? 0, boost * (postings[at + 1] ?? 0)));
      }
    }
    const rarity = Math.log(1 + (noteCount - weights.size + 0.5) / (weights.size + 0.5));
    for (const [note, weight] of weights) vectors.set(note, [...(vectors.get(note) ?? []), position, rarity * weight]);
    return [
      String.fromCharCode(97 + position),
      { _index: position, [FIELD]: Object.fromEntries([...weights.keys()].map((note) => [note, {}])) },
    ] as const;
  });
  const fieldVectors = [...vectors].map(([note, vector]) => [`${FIELD}/${note}`, vector]);
  const index = lunr.Index.load({ version: lunr.version, fields: [FIELD], fieldVectors, invertedIndex, pipeline: [] });
  const results = index.query((query) =>
    query.term(
      invertedIndex.map(([term]) => term),
      {},
    ),
  );
  const matched = (note: number): number => vectors.get(note)?.length ?? 0;
  return results.map(({ ref }) => Number(ref)).sort((a, b) => matched(b) - matched(a));
}
