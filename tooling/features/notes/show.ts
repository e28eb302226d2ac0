import { isAbsolute } from 'node:path';
import * as z from 'zod';
import { type Branch, type Message, mapMessages } from '../../core/conversation/model.js';
import { locateAttachment, withWholeText } from '../../core/conversation/side-files.js';
import { refreshField } from '../../core/fields.js';
import { findNote } from '../../core/index/catalog.js';
import { LinkGraph } from '../../core/index/link-graph.js';
import { type Note, parseNote } from '../../core/note/parse.js';
import { readNote } from '../../core/note/read.js';
import { defineOperation } from '../../core/operation.js';
import { type DiskPath, fromDisk, realPath } from '../../core/vault/paths.js';

export interface ShownLink {
  target: string;
  /** Null when the link leads nowhere. */
  path: string | null;
  /** For a link into another vault, whose name then stands before `path`. */
  vault?: string;
  anchor: string | null;
  label: string | null;
  embed: boolean;
  line: number;
}

/** `path` is null for an attachment that the export did not include. */
export type ShownMessage = Message<{ name: string; path: string | null }> & { line: number };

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
  /** With `at`: the commit that this version is from. Its links lead where they would today. */
  commit?: string;
  /** For a conversation: its main thread, and what stands apart from it. */
  messages?: ShownMessage[];
  branches?: Branch<ShownMessage>[];
}

export const showNote = defineOperation(
  z.strictObject({
    note: z.string().min(1).describe('A path, name, alias, title or id'),
    at: z.string().min(1).optional().describe('A date or revision'),
    refresh: refreshField,
  }),
  async (vault, { note: given, at, refresh }): Promise<ShownNote> => {
    const reference = (isAbsolute(given) ? fromDisk(vault.root, realPath(given)) : null) ?? given;
    const old =
      at === undefined ? undefined : await (await import('./history/index.js')).readNoteAt(vault, reference, at);
    return vault.index.read(
      (db) => {
        const note = old ? parseNote(old.path, old.bytes) : readNote(vault.root, findNote(db, reference));
        return { ...describeNote(vault.root, new LinkGraph(db), note), ...(old && { commit: old.commit }) };
      },
      { refresh },
    );
  },
);

export function describeNote(root: DiskPath, graph: LinkGraph, note: Note): ShownNote {
  const { path, title, type, id, room, tags, aliases, body } = note;
  return {
    path,
    title,
    type,
    id,
    room,
    tags,
    aliases,
    frontmatter: note.properties,
    body,
    headings: note.headings.map(({ depth, text, line }) => ({ depth, text, line })),
    links: note.links.map((link) => {
      const { target, anchor, label, embed, line } = link;
      return { target, path: graph.resolve(path, link), anchor, label, embed, line };
    }),
    backlinks: graph.backlinks(path),
    ...threadsOf(root, graph, note),
  };
}

function threadsOf(
  root: DiskPath,
  graph: LinkGraph,
  { path, type, transcript }: Note,
): Pick<ShownNote, 'messages' | 'branches'> {
  if (!transcript) return type === 'conversation' ? { messages: [], branches: [] } : {};
  return mapMessages(transcript, (stored) => {
    const { attachments, edited: _edited, ...message } = withWholeText(root, graph, path, stored);
    const files = attachments?.map((attachment) => ({
      name: attachment.name,
      path: locateAttachment(graph, path, attachment),
    }));
    return files ? { ...message, attachments: files } : message;
  });
}
