// What the pages in site/ are given. It is plain data, so its hash tells whether a page needs rendering again.

export interface Anchor {
  text: string;
  url: string;
}

export interface NoteCard {
  title: string;
  url: string;
  path: string;
  type: string;
  summary: string;
}

export interface Counted extends Anchor {
  count: number;
}

export interface Pager {
  page: number;
  pages: number;
  previous: string | null;
  next: string | null;
}

export interface OutlineEntry {
  depth: number;
  text: string;
  id: string;
}

export interface HomePage {
  kind: 'home';
  title: string;
  noteCount: number;
  recent: NoteCard[];
  rooms: NoteCard[];
  folders: Counted[];
  tags: Counted[];
}

export interface NotePage {
  kind: 'note';
  title: string;
  /** The id of the heading that the title stands in for. */
  titleId: string | null;
  path: string;
  type: string;
  crumbs: Anchor[];
  tags: Anchor[];
  /** `html` here and below is sanitised. */
  properties: { name: string; html: string }[];
  html: string;
  outline: OutlineEntry[];
  backlinks: NoteCard[];
  backlinkCount: number;
}

/** A folder, a tag, or all tags. */
export interface ListPage {
  kind: 'list';
  section: 'folders' | 'tags';
  title: string;
  description: string;
  crumbs: Anchor[];
  groups: Counted[];
  notes: NoteCard[];
  pager: Pager;
}

export interface MissingPage {
  kind: 'missing';
  title: string;
}

export type Page = HomePage | NotePage | ListPage | MissingPage;

/** What is the same on every page. */
export interface SiteInfo {
  title: string;
  /** Starts and ends with `/`. */
  base: string;
  /** Pages follow edits. */
  live: boolean;
  contentSecurityPolicy: string;
}

export interface Locals {
  site: SiteInfo;
  page: Page;
}
