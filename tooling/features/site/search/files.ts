import { compare, groupBy } from '../../../core/collections.js';
import { clip } from '../../../core/text/lines.js';
import type { Scope, ShownNote } from '../scope.js';
import { NOTES_PER_SHARD, type NoteShard, type SearchManifest, WORD_LENGTHS } from '../search-format.js';
import { prefixLengthFor, type Terms } from './terms.js';

const SUMMARY_LENGTH = 140;
const MAX_FILTERS = 100;

/** In the order of their numbers. */
export const searchedNotes = (scope: Scope): ShownNote[] => scope.all().filter(({ isLive }) => isLive);

/** The files under `search/`, by their names without `.json`. */
export class SearchFiles {
  private readonly notes: ShownNote[];
  private readonly filters: { field: 'type' | 'room'; value: string; numbers: number[] }[];

  constructor(
    scope: Scope,
    private readonly terms: Terms,
  ) {
    this.notes = scope.once(searchedNotes);
    this.filters = (['type', 'room'] as const).flatMap((field) =>
      [...groupBy([...this.notes.keys()], (number) => this.notes[number]?.[field]?.toLowerCase())]
        .sort((a, b) => b[1].length - a[1].length || compare(a[0], b[0]))
        .slice(0, MAX_FILTERS)
        .map(([value, numbers]) => ({ field, value, numbers })),
    );
  }

  manifest(version: string): SearchManifest {
    const { length } = this.notes;
    return {
      notes: length,
      prefixLength: prefixLengthFor(length),
      shards: this.terms.shards(),
      version,
      hasPairs: this.terms.hasPairs,
      filters: this.filters.map(({ field, value }) => [field, value]),
    };
  }

  /** All but the manifest. */
  names(): string[] {
    const numbered = (kind: string, count: number, first = 0): string[] =>
      Array.from({ length: count }, (_, at) => `${kind}-${first + at}`);
    return [
      ...numbered('notes', Math.ceil(this.notes.length / NOTES_PER_SHARD)),
      ...numbered('filter', this.filters.length),
      ...numbered('words', WORD_LENGTHS.longest - WORD_LENGTHS.shortest + 1, WORD_LENGTHS.shortest),
      ...this.terms.shards().map((shard) => `terms-${shard}`),
    ];
  }

  file(name: string): unknown {
    const [, kind, number, shard] =
      /^(notes|filter|words)-(\d+)$|^terms-(u-[0-9a-f]{1,4}|x(?:-[0-9a-f]+)+|[a-z0-9]+_?)$/.exec(name) ?? [];
    if (shard !== undefined) return this.terms.shard(shard);
    if (kind === 'filter') return this.filters[Number(number)]?.numbers;
    if (kind === 'words') return this.terms.words(Number(number));
    const start = Number(number) * NOTES_PER_SHARD;
    return (
      kind &&
      this.notes
        .slice(start, start + NOTES_PER_SHARD)
        .map(({ title, url, path, summary, type }): NoteShard[number] => [
          title,
          url,
          path,
          clip(summary, SUMMARY_LENGTH),
          type,
        ])
    );
  }
}
