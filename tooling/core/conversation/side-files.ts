import fs from 'node:fs';
import type { LinkGraph } from '../index/link-graph.js';
import { withoutPrivate } from '../text/private.js';
import { type DiskPath, diskPath, toDisk, type VaultPath } from '../vault/paths.js';
import type { Attachment, Message } from './model.js';

/** Finds a conversation's attachment, even after the note has been moved away from its folder. */
export function locateAttachment(graph: LinkGraph, note: VaultPath, { file }: Attachment): VaultPath | null {
  return file === undefined ? null : graph.resolve(note, { kind: 'wiki', target: file });
}

function withParts<M extends Message>(message: M, read: (attachment: Attachment) => string | null): M {
  const whole = { ...message };
  for (const attachment of message.attachments ?? []) {
    const text = attachment.holds ? read(attachment) : null;
    if (text === null || !attachment.holds) continue;
    if (attachment.holds !== 'input') whole[attachment.holds] = text;
    else if (whole.tool) whole.tool = { ...whole.tool, input: text };
  }
  return whole;
}

/** A message as it was imported: what the note holds only the start of is read from its file. */
export function withWholeText<M extends Message>(root: DiskPath, graph: LinkGraph, note: VaultPath, message: M): M {
  return withParts(message, (attachment) => {
    const path = locateAttachment(graph, note, attachment);
    return path && fs.existsSync(toDisk(root, path)) ? fs.readFileSync(toDisk(root, path), 'utf8') : null;
  });
}

const MAX_INDEXED_BYTES = 4 * 1024 * 1024;

/** The same for the indexer, which has no links yet. It looks only in `folder`, and follows no symbolic link. */
export function withWholeTextFrom(folder: DiskPath, message: Message): Message {
  return withParts(message, ({ file = '' }) => {
    // The person may have taken something out of the message, and the file still has it.
    if (message.edited) return null;
    try {
      const stats = fs.lstatSync(diskPath(folder, file));
      const isReadable = stats.isFile() && stats.size <= MAX_INDEXED_BYTES && fs.lstatSync(folder).isDirectory();
      return isReadable ? withoutPrivate(fs.readFileSync(diskPath(folder, file), 'utf8'), false) : null;
    } catch {
      // The start of the part is better than no note.
      return null;
    }
  });
}
