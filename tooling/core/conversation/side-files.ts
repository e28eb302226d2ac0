import fs from 'node:fs';
import type { LinkGraph } from '../index/link-graph.js';
import { type DiskPath, toDisk, type VaultPath } from '../vault/paths.js';
import type { Attachment, Message } from './model.js';

/** Finds a conversation's attachment, even after the note has been moved away from its folder. */
export function locateAttachment(graph: LinkGraph, note: VaultPath, { file }: Attachment): VaultPath | null {
  return file === undefined ? null : graph.resolve(note, { kind: 'wiki', target: file });
}

/** A message as it was imported: what the note holds only the start of is read from its file. */
export function withWholeText<M extends Message>(root: DiskPath, graph: LinkGraph, note: VaultPath, message: M): M {
  const whole = { ...message };
  for (const attachment of message.attachments ?? []) {
    const path = attachment.holds && locateAttachment(graph, note, attachment);
    if (!path || !attachment.holds || !fs.existsSync(toDisk(root, path))) continue;
    const text = fs.readFileSync(toDisk(root, path), 'utf8');
    if (attachment.holds !== 'input') whole[attachment.holds] = text;
    else if (whole.tool) whole.tool = { ...whole.tool, input: text };
  }
  return whole;
}
