import type { Scope } from '../scope.js';
import { shardOf, shardRange, type TermShard } from '../search-format.js';
import { isWord, prefixLengthFor, type Terms, weightOf } from './terms.js';

/** Terms cut from the index, so that `serve` need not render every note before it can search. */
export class IndexedTerms implements Terms {
  readonly hasPairs = false;
  private readonly notes: Map<number, { number: number; length: number }>;
  private readonly meanLength: number;

  constructor(private readonly scope: Scope) {
    const rows = scope.db.all<{ file: number; length: number }>(
      `SELECT file, length FROM notes WHERE ${scope.visible} AND NOT archived ORDER BY path`,
    );
    this.notes = new Map(rows.map(({ file, length }, number) => [file, { number, length }]));
    this.meanLength = rows.reduce((sum, { length }) => sum + length, 1) / Math.max(1, rows.length);
  }

  /** Hops from each shard to the next rather than reading every term. */
  shards(): string[] {
    const found = new Set<string>();
    const prefixLength = prefixLengthFor(this.notes.size);
    const firstFrom = (from: string): string | undefined =>
      this.scope.db.column<string>('SELECT term FROM note_terms WHERE term >= ? LIMIT 1', from)[0];
    for (let term = firstFrom(''); term !== undefined; ) {
      const shard = shardOf(term, prefixLength);
      found.add(shard);
      // The range of `a_` spans `ab` too, so after a lone `a` the hop is a short one.
      term = firstFrom(shard.endsWith('_') && term.length < prefixLength ? `${term}0` : shardRange(shard)[1]);
    }
    return [...found];
  }

  shard(name: string): TermShard {
    const [from, to] = shardRange(name);
    const sql = `SELECT term, json_group_array(json_array(doc, count)) AS counts FROM (
        SELECT term, doc, sum(CASE col WHEN 'title' THEN 8 WHEN 'outline' THEN 2 ELSE 1 END) AS count
        FROM note_terms WHERE term >= ? AND term < ? GROUP BY term, doc
      ) GROUP BY term`;
    return (
      name.endsWith('_')
        ? [
            [from, `${from}0`],
            [`${from}\x80`, to],
          ]
        : [[from, to]]
    )
      .flatMap((range) => this.scope.db.all<{ term: string; counts: string }>(sql, ...range))
      .map(({ term, counts }): TermShard[number] => [term, this.postings(JSON.parse(counts))])
      .filter(([, postings]) => postings.length > 0);
  }

  words(length: number): string[] {
    return this.scope.once(allWords).filter((term) => term.length === length);
  }

  private postings(counts: [file: number, count: number][]): number[] {
    const weights = counts.flatMap(([file, count]): [number, number][] => {
      const note = this.notes.get(file);
      return note ? [[note.number, weightOf(count, note.length / this.meanLength)]] : [];
    });
    weights.sort(([a], [b]) => a - b);
    return weights.flatMap(([number, weight], at) => [number - (weights[at - 1]?.[0] ?? 0), weight]);
  }
}

function allWords({ db }: Scope): string[] {
  return (db.column<string | null>(`SELECT group_concat(term, ' ') FROM note_words`)[0] ?? '')
    .split(' ')
    .filter(isWord);
}
