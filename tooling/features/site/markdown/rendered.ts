import type { Link } from '../../../core/note/link.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import type { MessageView, OutlineEntry, SessionView } from '../model.js';

export interface RenderOptions {
  /** `<private>` text is left out. */
  publicOnly: boolean;
  /** Every line end is a break, as in Obsidian. */
  breaks: boolean;
}

export interface RenderInput extends RenderOptions {
  path: VaultPath;
  bytes: Uint8Array;
  /** The reason to show it as plain text. */
  plain?: string;
}

export type RenderTask = RenderInput | { svg: string };

export interface LinkSlot {
  kind: 'link';
  link: Link;
  /** The label. */
  parts: Part[];
  /** It stands where a note can be embedded. */
  isBlock?: true;
}

/** Sanitised HTML, or a gap for what depends on the rest of the vault. */
export type Part = string | LinkSlot | { kind: 'tag'; name: string };

/** A link with the words around it. */
export type Mention = [kind: Link['kind'], target: string, before: string, text: string, after: string];

/** A note as HTML. It depends on nothing but its input, so it stays valid while other notes change. */
export interface Rendered {
  title: string;
  tags: string[];
  published: boolean;
  /** From its frontmatter. */
  updated: string | null;
  /** A link without a label shows its target's title, as in Dendron. */
  labelFirst: boolean;
  /** The body's top-level elements. */
  blocks: Part[][];
  headings: (OutlineEntry & { block: number })[];
  titleId: string | null;
  /** The paragraphs and items that have a `^block` id. */
  marked: Record<string, Part[]>;
  properties: { name: string; parts: Part[] }[];
  mentions: Mention[];
  /** What a reader sees of it, as each stem and its weighted count, with spaces between. */
  terms: string;
  session: SessionView<MessageView<Part[]>> | null;
}
