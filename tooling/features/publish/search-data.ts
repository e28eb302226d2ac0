import type { Database } from '../../core/index/database.js';
import { clip } from '../../core/text/lines.js';
import type { Scope } from './scope.js';
import {
  NOTES_PER_SHARD,
  type NoteShard,
  type SearchManifest,
  shardOf,
  shardRange,
  type TermShard,
} from './search-format.js';

const SUMMARY_LENGTH = 140;
// BM25's usual constants.
const [SATURATION, LENGTH_EFFECT] = [1.2, 0.75];

/** Cuts the site's search files from the index, so that the site needs no second pass over the notes. */
export class SearchData {
  private readonly notes: { file: number; path: string; length: number }[];
  private readonly numbers: Map<number, number>;
  private readonly meanLength: number;
  private readonly prefixLength: number;

  constructor(private readonly scope: Scope) {
    this.notes = scope.db.all(
      `SELECT file, path, length FROM notes WHERE ${scope.visible} AND NOT archived ORDER BY path`,
    );
    this.numbers = new Map(this.notes.map(({ file }, number) => [file, number]));
    this.meanLength = this.notes.reduce((sum, note) => sum + note.length, 1) / Math.max(1, this.notes.length);
    this.prefixLength = this.notes.length > 500 ? 2 : 1;
  }

  /** The names under `search/`, without `.json`. */
  names(): string[] {
    const noteShards = Array.from({ length: Math.ceil(this.notes.length / NOTES_PER_SHARD) }, (_, at) => `notes-${at}`);
    return ['manifest', ...noteShards, ...this.shards().map((shard) => `terms-${shard}`)];
  }

  file(name: string): SearchManifest | NoteShard | TermShard | null {
    if (name === 'manifest')
      return { notes: this.notes.length, prefixLength: this.prefixLength, shards: this.shards() };
    const [, number, shard] = /^notes-(\d+)$|^terms-(u-[0-9a-f]{1,4}|[a-z0-9][a-z0-9_]?)$/.exec(name) ?? [];
    if (number !== undefined) return this.noteShard(Number(number));
    return shard === undefined ? null : this.termShard(shard);
  }

  /** The shards that hold a term of a visible note. Hops from each to the next rather than reading every term. */
  private shards(): string[] {
    const found = new Set<string>();
    for (let term = firstTerm(this.scope, ''); term !== undefined; ) {
      const shard = shardOf(term, this.prefixLength);
      found.add(shard);
      // The range of `a_` spans `ab` too, so after a lone `a` the hop is a short one.
      term = firstTerm(
        this.scope,
        shard.endsWith('_') && term.length < this.prefixLength ? `${term}0` : shardRange(shard)[1],
      );
    }
    return [...found];
  }

  private noteShard(number: number): NoteShard {
    const paths = this.notes.slice(number * NOTES_PER_SHARD, (number + 1) * NOTES_PER_SHARD).map((note) => note.path);
    const cards = this.scope.cards('path IN (SELECT value FROM json_each(?)) ORDER BY path', JSON.stringify(paths));
    return cards.map(({ title, url, path, summary }) => [title, url, path, clip(summary, SUMMARY_LENGTH)]);
  }

  private termShard(shard: string): TermShard {
    const [from, to] = shardRange(shard);
    const ranges = shard.endsWith('_')
      ? [
          [from, `${from}0`],
          [`${from}\x80`, to],
        ]
      : [[from, to]];
    return ranges
      .flatMap(([low = '', high = '']) => countTerms(this.scope.db, low, high))
      .map(({ term, counts }): TermShard[number] => [term, this.postings(JSON.parse(counts))])
      .filter(([, postings]) => postings.length > 0);
  }

  private postings(counts: [file: number, count: number][]): number[] {
    const weights = counts.flatMap(([file, count]): [number, number][] => {
      const number = this.numbers.get(file);
      if (number === undefined) return [];
      const relativeLength = (this.notes[number]?.length ?? 0) / this.meanLength;
      const weight = count / (count + SATURATION * (1 - LENGTH_EFFECT + LENGTH_EFFECT * relativeLength));
      return [[number, Math.ceil(weight * 99)]];
    });
    weights.sort(([a], [b]) => a - b);
    return weights.flatMap(([number, weight], at) => [number - (weights[at - 1]?.[0] ?? 0), weight]);
  }
}

function firstTerm({ db, visible }: Scope, from: string): string | undefined {
  const sql = `SELECT term FROM note_terms CROSS JOIN notes ON file = doc WHERE term >= ? AND ${visible} AND NOT archived LIMIT 1`;
  return db.column<string>(sql, from)[0];
}

function countTerms(db: Database, from: string, to: string): { term: string; counts: string }[] {
  const sql = `SELECT term, json_group_array(json_array(doc, count)) AS counts FROM (
      SELECT term, doc, sum(CASE col WHEN 'title' THEN 8 WHEN 'outline' THEN 2 ELSE 1 END) AS count
      FROM note_terms WHERE term >= ? AND term < ? GROUP BY term, doc
    ) GROUP BY term`;
  return db.all(sql, from, to);
}
