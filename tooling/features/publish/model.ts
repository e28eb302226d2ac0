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

/** What every page of a note has. */
export interface NoteFrame {
  title: string;
  /** The id of the heading that the title stands in for. */
  titleId: string | null;
  path: string;
  type: string;
  crumbs: Anchor[];
  tags: Anchor[];
  /** `html` here and below is sanitised. */
  html: string;
  backlinks: NoteCard[];
  backlinkCount: number;
}

export interface NotePage extends NoteFrame {
  kind: 'note';
  properties: { name: string; html: string }[];
  outline: OutlineEntry[];
}

export interface MessageView {
  id: string;
  role: string;
  /** Null when the same speaker goes on. */
  speaker: string | null;
  time: string | null;
  reasoning: string;
  /** A tool call, or other text that starts folded. */
  fold: { name: string; subject: string; input: string; output: string; failed: boolean } | null;
  html: string;
  attachments: { html: string; isImage: boolean }[];
}

export interface ConversationPage extends NoteFrame {
  kind: 'conversation';
  facts: { name: string; value: string }[];
  messages: MessageView[];
  branches: { title: string; messages: MessageView[] }[];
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

export type Page = HomePage | NotePage | ConversationPage | ListPage | MissingPage;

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
