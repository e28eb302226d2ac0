import type { Link } from '../../../core/note/link.js';
import type { OutlineEntry } from '../model.js';

export interface RenderInput {
  body: string;
  /** A first heading that only repeats this is left out. */
  title: string;
  labelFirst: boolean;
  /** A conversation's messages. In them HTML is text, and nothing links into the vault. */
  messages?: string[];
}

export interface LinkSlot {
  kind: 'link';
  link: Link;
  /** The label. */
  parts: Part[];
}

/** Sanitised HTML, or a gap for what depends on the rest of the vault. */
export type Part = string | LinkSlot | { kind: 'tag'; name: string };

/** A body as HTML. It depends on nothing but its input, so it stays valid while other notes change. */
export interface Rendered {
  parts: Part[];
  messages: Part[][];
  outline: OutlineEntry[];
  titleId: string | null;
}
