// What the readers of mail, calendars, contacts and chat have in common.
import type { Properties } from '../../../core/note/properties.js';
import type { SourceFile } from '../chats/index.js';
import type { FieldScrubber } from './text.js';

/** One message or event of a note. */
export interface Entry {
  id: string;
  /** Entries stand in the order of this text. */
  sort: string;
  text: string;
  /** Of two versions the later counts. With equal ones, the newly imported does, unless `isFixed`. */
  revision?: string;
  isFixed?: boolean;
  /** Shown only when it says something that the note does not. */
  quotation?: string;
}

export interface Draft {
  /** It is the note's `id`, by which the note is found wherever the person has moved it. */
  id: string;
  path: string;
  entries: Entry[];
  /** The frontmatter to set, given what the note has now, and the entries that were new or changed. */
  properties(current: Properties | undefined, changed: ReadonlySet<string>): Properties;
}

export interface Filters {
  labels: string[];
  channels: string[];
  /** Days. `after` is the first that is wanted, and `before` the first that is not. */
  after?: string;
  before?: string;
}

export interface Reading<Item> {
  filters: Filters;
  scrub: FieldScrubber;
  /** Items that share a key, also by way of others, make one note. */
  stage(keys: string[], item: Item): void;
  exclude(): void;
  skip(reason: string): void;
  onBytes(count: number): void;
}

export interface Source<Item = unknown> {
  type: 'mail' | 'event' | 'contact' | 'chat';
  /** `start` is the file's first bytes, as text. */
  matches(start: string, file: SourceFile): boolean;
  read(file: SourceFile, reading: Reading<Item>): Promise<void>;
  /** Null when the filters leave it out. */
  draft(items: Item[], tools: Pick<Reading<Item>, 'filters' | 'scrub' | 'skip'>): Draft | null;
}

export const isWithin = ({ after = '', before = 'end' }: Filters, day: string): boolean => day >= after && day < before;
