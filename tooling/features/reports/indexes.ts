// An index for each folder and a context for each room, as Markdown in `.cairn/products/`.

import fs from 'node:fs';
import * as z from 'zod';
import type { Database } from '../../core/index/database.js';
import { currentRevision, foldersChangedSince } from '../../core/index/revision.js';
import { buildId } from '../../core/package.js';
import { clip } from '../../core/text/lines.js';
import { namesIn, readIfPresent, readJsonIfValid } from '../../core/vault/files.js';
import { safeFileName } from '../../core/vault/names.js';
import { type DiskPath, diskPath, nameOf } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { writeAtomically } from '../../core/vault/write.js';
import { section } from './markdown.js';
import { describeRoom, roomMarkdown, selectRooms } from './rooms.js';

const FOLDERS_A_TURN = 20;
const stateSchema = z.object({ basis: z.string(), revision: z.number() });

/** The revision of the index that the files were made from; -1 when they must all be made anew. */
function writtenRevision(db: Database, folder: DiskPath): number {
  const state = stateSchema.safeParse(readJsonIfValid(diskPath(folder, 'folders', '.state.json'))).data;
  return state?.basis === `${buildId()} ${currentRevision(db).origin}` ? state.revision : -1;
}

export function areIndexesCurrent(db: Database, folder: DiskPath): boolean {
  return writtenRevision(db, folder) === currentRevision(db).number;
}

/** It works in short turns, since a watcher must go on indexing meanwhile. What changes by then has a later revision. */
export async function writeIndexes({ index, root }: Vault, folder: DiskPath): Promise<void> {
  const read = <T>(query: (db: Database) => T): Promise<T> => index.read(query, { refresh: false });
  const { since, changed, revision } = await read((db) => {
    const written = writtenRevision(db, folder);
    return { since: written, changed: foldersChangedSince(db, written), revision: currentRevision(db) };
  });
  if (since < 0) await fs.promises.rm(diskPath(folder, 'folders'), { recursive: true, force: true });
  while (changed.length > 0) {
    await read((db) => {
      for (const path of changed.slice(-FOLDERS_A_TURN)) {
        const lines = folderMarkdown(db, path);
        if (lines || since >= 0) put(diskPath(folder, 'folders', indexName(path)), lines);
      }
    });
    changed.splice(-FOLDERS_A_TURN);
    await new Promise(setImmediate);
  }
  await read((db) => writeRooms(db, root, diskPath(folder, 'rooms')));
  const state = { basis: `${buildId()} ${revision.origin}`, revision: revision.number };
  writeAtomically(diskPath(folder, 'folders', '.state.json'), JSON.stringify(state), { durable: false });
}

function writeRooms(db: Database, root: DiskPath, folder: DiskPath): void {
  const rooms = new Map(selectRooms(db).map((room) => [`${safeFileName(room.name)}.md`, room]));
  for (const name of new Set([...namesIn(folder), ...rooms.keys()])) {
    const room = rooms.get(name);
    put(diskPath(folder, name), room ? roomMarkdown(describeRoom(db, root, room)) : null);
  }
}

/** `a/b` has `a/b.md`, and the top of the vault `_top.md`. */
const indexName = (folder: string): string => `${folder || '_top'}.md`;

function put(file: DiskPath, lines: string[] | null): void {
  const text = lines && `${lines.join('\n')}\n`;
  if (text === null) fs.rmSync(file, { force: true });
  else if (readIfPresent(file)?.toString() !== text) writeAtomically(file, text, { durable: false });
}

/** Null for a folder with less than two things in it. */
function folderMarkdown(db: Database, folder: string): string[] | null {
  const [json = '[[], []]'] = db.column<string>(
    `SELECT json_array(
       (SELECT json_group_array(json_array(path, title, summary)) FROM notes WHERE folder = ?1),
       (SELECT json_group_array(path) FROM folders WHERE parent = ?1 AND EXISTS (
          SELECT 1 FROM notes WHERE notes.path > folders.path || '/' AND notes.path < folders.path || '0')))`,
    folder,
  );
  const [notes, folders]: [[string, string, string][], string[]] = JSON.parse(json);
  if (notes.length + folders.length < 2) return null;
  const lines = notes.map(
    ([path, title, summary]) =>
      `- ${nameOf(path)}: **${title}**${summary && summary !== title ? ` · ${clip(summary, 160)}` : ''}`,
  );
  return [
    `# ${folder}/`,
    ...section(
      'Folders',
      folders.sort().map((path) => `- ${nameOf(path)}/`),
    ),
    ...section('Notes', lines.sort()),
  ];
}
