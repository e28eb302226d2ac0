// What the pages in site/ are given. It is plain data, so its hash tells whether a page needs rendering again.
// Every field called `html` is sanitised.

export interface Anchor {
  text: string;
  url: string;
}

export interface Counted extends Anchor {
  count: number;
}

export interface Card {
  title: string;
  url: string;
  summary: string;
  /** Small print: where it is, or when. */
  detail: string;
  badges?: string[];
  /** Its badges name something that is wrong. */
  isTroubled?: boolean;
  /** In place of the summary: the words before, of and after a link. */
  context?: [string, string, string];
}

export interface CardGroup {
  title: string;
  cards: Card[];
  more?: Anchor;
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

export interface Figure {
  name: string;
  value: string;
}

export interface Chart {
  title: string;
  /** Columns are for a series in time. */
  form: 'bars' | 'columns';
  rows: { name: string; value: number; label: string; url?: string }[];
}

export interface Day {
  day: string;
  /** Null when nothing happened. */
  url: string | null;
  count: number;
  /** What to call it in a calendar. */
  titles?: string[];
}

interface Frame<Kind> {
  kind: Kind;
  title: string;
  /** The entry of the navigation that it belongs to. */
  section: string;
  description: string;
  crumbs: Anchor[];
}

export interface HomePage extends Frame<'home'> {
  today: { title: string; url: string; html: string } | null;
  /** Whole weeks, from a Monday. */
  activity: Day[];
  groups: CardGroup[];
  rooms: Counted[];
  folders: Counted[];
  tags: Counted[];
}

/** What every page of a note has. */
export interface NoteFrame<Kind = string> extends Frame<Kind> {
  /** The id of the heading that the title stands in for. */
  titleId: string | null;
  path: string;
  badges: string[];
  changed: string | null;
  /** Its room, its day and its tags. */
  chips: Anchor[];
  html: string;
  backlinks: CardGroup;
  groups: CardGroup[];
  /** Its neighbours, and the pairs among them that are linked. */
  graph: { nodes: Anchor[]; edges: [number, number][] };
}

export interface NotePage extends NoteFrame<'note'> {
  properties: { name: string; html: string }[];
  outline: OutlineEntry[];
}

export interface MessageView<Html = string> {
  id: string;
  role: string;
  /** Null when the same speaker goes on. */
  speaker: string | null;
  time: string | null;
  reasoning: string;
  /** A tool call, or other text that starts folded. Its input and output are HTML. */
  fold: { name: string; subject: string; input: string[]; output: string; failed: boolean } | null;
  html: Html;
  attachments: { html: Html; isImage: boolean }[];
}

export interface SessionView<Message = MessageView> {
  facts: Figure[];
  phases: { kind: string; id: string; request: string }[];
  tools: { name: string; calls: number; errors: number }[];
  files: string[];
  messages: Message[];
  branches: { title: string; messages: Message[] }[];
}

/** One text that a hook gave to a session. A piece has no `url` when it comes from no note. */
export interface GivenView {
  occasion: string;
  detail: string;
  pieces: (Anchor & { reason: string })[];
  text: string;
}

export interface ConversationPage extends NoteFrame<'conversation'>, SessionView {
  thread: (Anchor & { relation: string | null; isThis: boolean })[];
  /** Empty in a build, since only this device knows it. */
  given: GivenView[];
}

/** Any page that is made of figures, charts and lists. It shows the parts that it has. */
export interface ListPage extends Frame<'list'> {
  /** Links to the pages before, around and after it. */
  steps?: Anchor[];
  figures?: Figure[];
  html?: string;
  charts?: Chart[];
  /** What waits for a decision. `action` takes the form. */
  requests?: { title: string; detail: string; code: string; action: string }[];
  chips?: Counted[];
  groups?: CardGroup[];
  facets?: { title: string; items: (Counted & { isChosen?: boolean })[] }[];
  pager?: Pager;
  /** What a script adds to it, and the address of that script's data. */
  widget?: { name: 'graph' | 'sessions'; data: string };
}

export interface CalendarPage extends Frame<'calendar'> {
  steps: Anchor[];
  /** Null stands for a day of another month. */
  weeks: { name: string; url: string | null; days: (Day | null)[] }[];
  groups: CardGroup[];
}

export interface ReviewPage extends Frame<'review'> {
  /** `action` takes the form. */
  candidates: {
    id: string;
    text: string;
    detail: string;
    source: Anchor;
    /** The earlier statement that it may contradict. */
    conflict: (Anchor & { day: string }) | null;
    action: string;
  }[];
  /** How many wait behind these. */
  more: number;
}

export interface SignInPage extends Frame<'sign-in'> {
  next: string;
}

export type Page =
  HomePage | NotePage | ConversationPage | ListPage | CalendarPage | ReviewPage | SignInPage | Frame<'missing'>;

export interface GraphData {
  nodes: [title: string, url: string, group: string][];
  edges: [number, number][];
}

export type SessionRow = Card & { facets: Record<string, string> };

/** What is the same on every page. */
export interface SiteInfo {
  title: string;
  /** Starts and ends with `/`. */
  base: string;
  /** Pages follow edits. */
  live: boolean;
  hasFeed: boolean;
  navigation: (Anchor & { section: string })[];
  contentSecurityPolicy: string;
}

export interface Locals {
  site: SiteInfo;
  page: Page;
}
