// How an agent names a note, a version of it, and a part of it.
import { isAbsolute } from 'node:path';
import { CairnError } from '../../core/errors.js';
import { sha256 } from '../../core/hash.js';
import { findNote } from '../../core/index/catalog.js';
import type { Note } from '../../core/note/parse.js';
import { foldName } from '../../core/text/fold.js';
import { countLineFeeds } from '../../core/text/lines.js';
import { type VaultPath, writablePath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';

export const versionOf = (bytes: Buffer): string => sha256(bytes).slice(0, 16);

/** The note that a path or name means, checked to be inside the vault by its real location. */
export async function locateNote(vault: Vault, reference: string, room?: string): Promise<VaultPath> {
  const name =
    isAbsolute(reference) || /(?:^|[\\/])\./.test(reference) ? writablePath(vault.root, reference) : reference;
  const find = (): Promise<VaultPath> => vault.index.read((db) => findNote(db, name, room), { refresh: false });
  // An exact path needs no look at the rest of the vault.
  const known = await find().catch(() => undefined);
  await vault.index.refresh(known === name ? { paths: [known as VaultPath] } : {});
  const path = await find();
  writablePath(vault.root, path);
  return path;
}

export function lastLine({ body, bodyLine }: Note): number {
  return bodyLine + countLineFeeds(body.replace(/\n$/, ''));
}

/** The first and last line of the section under a heading, subsections included. */
export function sectionLines(note: Note, heading: string): [from: number, to: number] {
  const wanted = foldName(heading.replace(/^#+ */, '').trim());
  const [found, twin] = note.headings.filter(({ text }) => foldName(text) === wanted);
  if (found && twin)
    throw new CairnError(
      'ambiguous',
      `${note.path} has that heading at lines ${found.line} and ${twin.line}. Go by lines or by text instead.`,
    );
  if (!found) {
    const all = note.headings
      .slice(0, 40)
      .map(({ text }) => `"${text}"`)
      .join(', ');
    throw new CairnError(
      'not-found',
      `${note.path} has no heading "${heading}". ${all ? `It has: ${all}.` : 'It has none.'}`,
    );
  }
  const next = note.headings.find(({ line, depth }) => line > found.line && depth <= found.depth);
  return [found.line, next ? next.line - 1 : lastLine(note)];
}

export function requireInRoom({ path, room }: Pick<Note, 'path' | 'room'>, wanted: string | undefined): void {
  if (wanted !== undefined && foldName(room ?? '') !== foldName(wanted))
    throw new CairnError('blocked', `${path} is not in the room ${wanted}, and only that room is open to you.`);
}
