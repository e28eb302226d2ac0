import { isAbsolute } from 'node:path';
import * as z from 'zod';
import { findNote } from '../../core/index/catalog.js';
import { LinkGraph } from '../../core/index/link-graph.js';
import { readNote } from '../../core/note/read.js';
import { defineOperation, refreshField } from '../../core/operation.js';
import { fromDisk, realPath } from '../../core/vault/paths.js';

export interface ShownLink {
  target: string;
  /** Null when the link leads nowhere. */
  path: string | null;
  anchor: string | null;
  label: string | null;
  embed: boolean;
  line: number;
}

export interface ShownNote {
  path: string;
  title: string;
  type: string;
  id: string | null;
  room: string | null;
  tags: string[];
  aliases: string[];
  frontmatter: Record<string, unknown>;
  body: string;
  headings: { depth: number; text: string; line: number }[];
  links: ShownLink[];
  backlinks: string[];
}

export const showNote = defineOperation(
  'show',
  z.strictObject({ note: z.string().min(1).describe('A path, name, alias, title or id'), refresh: refreshField }),
  (vault, { note: reference, refresh }): Promise<ShownNote> =>
    vault.index.read(
      (db) => {
        const inside = isAbsolute(reference) ? fromDisk(vault.root, realPath(reference)) : null;
        const note = readNote(vault.root, findNote(db, inside ?? reference));
        const graph = new LinkGraph(db);
        const { path, title, type, id, room, tags, aliases, body } = note;
        return {
          ...{ path, title, type, id, room, tags, aliases, frontmatter: note.properties, body },
          headings: note.headings.map(({ depth, text, line }) => ({ depth, text, line })),
          links: note.links.map((link) => {
            const { target, anchor, label, embed, line } = link;
            return { target, path: graph.resolve(path, link), anchor, label, embed, line };
          }),
          backlinks: graph.backlinks(path),
        };
      },
      { refresh },
    ),
);
