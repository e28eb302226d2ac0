import type { NoteShard, SearchManifest } from '../../tooling/features/site/search-format.js';

export interface SearchRequest {
  /** Rises with each request. */
  id: number;
  query: string;
  /** The numbers of the chosen filters. */
  filters: number[];
  /** Changes when the vault has, so that the worker drops what it loaded. */
  generation: number;
}

export type SearchReply = { id: number } & (
  | {
      total: number /** Null when the search files could not be loaded. */;
      notes: NoteShard | null;
      filters: SearchManifest['filters'];
    }
  /** Every second piece is a match. */
  | { url: string; excerpt: string[] }
);
