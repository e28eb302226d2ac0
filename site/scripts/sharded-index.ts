import lunr from 'lunr';
import { stemmer } from 'stemmer';
import { isUnspaced, tokenize } from '../../tooling/core/text/fold.js';
import { isStopWord } from '../../tooling/core/text/stop-words.js';
import {
  NOTES_PER_SHARD,
  type NoteShard,
  type SearchManifest,
  shardOf,
  type TermShard,
} from '../../tooling/features/publish/search-format.js';

const FIELD = 'text';
const PREFIX_BOOST = 0.3;
const MAX_COMPLETIONS = 40;

/** Loads only the shards that a query's words fall in, and lets lunr search an index made of their terms. */
export class ShardedIndex {
  private readonly files = new Map<string, Promise<unknown>>();

  constructor(private readonly folder: URL) {}

  /** The numbers of the matching notes, best first. */
  async search(text: string): Promise<number[]> {
    const manifest = await this.load<SearchManifest>('manifest');
    const tokens = tokenize(text);
    const words = tokens.every(isStopWord) ? tokens : tokens.filter((token) => !isStopWord(token));
    const stems = [...new Set(words.map(stemmer))];
    // The last word may still be being typed.
    const unfinished = /\s$/.test(text) ? undefined : words.at(-1);
    const prefix = unfinished && !isUnspaced(unfinished) ? stemmer(unfinished) : undefined;

    const shards = new Set(stems.map((stem) => shardOf(stem, manifest.prefixLength)));
    const needed = manifest.shards.filter((shard) => shards.has(shard));
    const terms = (await Promise.all(needed.map((shard) => this.load<TermShard>(`terms-${shard}`)))).flat();
    const completions = terms
      .filter(([term]) => prefix && term.startsWith(prefix) && !stems.includes(term))
      .sort((a, b) => b[1].length - a[1].length);
    const index = toLunr(
      [...terms.filter(([term]) => stems.includes(term)), ...completions.slice(0, MAX_COMPLETIONS)],
      manifest.notes,
    );

    const results = index.query((query) => {
      for (const stem of stems) query.term(stem, {});
      if (prefix) query.term(prefix, { wildcard: lunr.Query.wildcard.TRAILING, boost: PREFIX_BOOST });
    });
    return stems.length > 0 ? results.map((result) => Number(result.ref)) : [];
  }

  async notes(numbers: number[]): Promise<NoteShard> {
    const note = async (number: number): Promise<NoteShard[number] | undefined> =>
      (await this.load<NoteShard>(`notes-${Math.floor(number / NOTES_PER_SHARD)}`))[number % NOTES_PER_SHARD];
    return (await Promise.all(numbers.map(note))).filter((found) => found !== undefined);
  }

  private load<T>(name: string): Promise<T> {
    const file =
      this.files.get(name) ?? fetch(new URL(`${name}.json`, this.folder)).then((response) => response.json());
    this.files.set(name, file);
    file.catch(() => this.files.delete(name));
    return file as Promise<T>;
  }
}

function toLunr(terms: TermShard, noteCount: number): lunr.Index {
  const vectors = new Map<string, number[]>();
  const sorted = terms.sort(([a], [b]) => (a < b ? -1 : 1));
  const invertedIndex = sorted.map(([term, postings], position) => {
    const holders = postings.length / 2;
    const rarity = Math.log(1 + (noteCount - holders + 0.5) / (holders + 0.5));
    const notes: Record<number, object> = {};
    for (let at = 0, note = 0; at < postings.length; at += 2) {
      note += postings[at] ?? 0;
      notes[note] = {};
      const vector = vectors.get(`${FIELD}/${note}`) ?? [];
      vector.push(position, rarity * (postings[at + 1] ?? 0));
      vectors.set(`${FIELD}/${note}`, vector);
    }
    return [term, { _index: position, [FIELD]: notes }];
  });
  return lunr.Index.load({
    version: lunr.version,
    fields: [FIELD],
    fieldVectors: [...vectors],
    invertedIndex,
    pipeline: [],
  });
}
