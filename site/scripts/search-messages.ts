import type { NoteShard } from '../../tooling/features/publish/search-format.js';

export interface SearchRequest {
  query: string;
  /** Changes when the vault has, so that the worker drops what it loaded. */
  generation: number;
}

export interface SearchReply {
  query: string;
  total: number;
  /** Null when the search files could not be loaded. */
  notes: NoteShard | null;
}
