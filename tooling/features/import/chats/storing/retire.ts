import { readNote } from '../../../../core/note/read.js';
import { keepProtection } from '../../../../core/protection/keep.js';
import { freePath, moveFile } from '../../../../core/vault/archive.js';
import { statIfPresent } from '../../../../core/vault/files.js';
import {
  ARCHIVE_FOLDER,
  childOf,
  type DiskPath,
  folderOf,
  isArchived,
  toDisk,
  type VaultPath,
  writablePath,
} from '../../../../core/vault/paths.js';
import type { Shelved } from './conversation-lookup.js';
import type { NoteStore } from './note-store.js';

type Way = 'archive' | 'restore';

/** The note's own move comes last. There is none when it is there already. */
export function movesOf(root: DiskPath, entry: Shelved, way: Way): [from: VaultPath, to: VaultPath][] {
  if (isArchived(entry.path) === (way === 'archive')) return [];
  const moved = (path: string): VaultPath =>
    writablePath(root, way === 'archive' ? childOf(ARCHIVE_FOLDER, path) : path.slice(ARCHIVE_FOLDER.length + 1));
  const note: [VaultPath, VaultPath] = [entry.path, freePath(root, moved(entry.path))];
  const name = readNote(root, entry.path).transcript?.revision.folder;
  const folder = childOf(folderOf(entry.path), name ?? '');
  const hasFiles =
    name && statIfPresent(toDisk(root, folder))?.isDirectory() && !statIfPresent(toDisk(root, moved(folder)));
  return hasFiles ? [[folder, moved(folder)], note] : [note];
}

/**
 * Moves a conversation and its files into `archive/` or back. Returns its new path, or null if it was already there.
 * `protectedMoves` are those that the caller has seen to in one batch.
 */
export async function moveConversation(
  root: DiskPath,
  store: NoteStore,
  entry: Shelved,
  { way, dryRun, protectedMoves }: { way: Way; dryRun: boolean; protectedMoves?: ReadonlyMap<string, string> },
): Promise<VaultPath | null> {
  const moves = movesOf(root, entry, way);
  const path = moves.at(-1)?.[1] ?? null;
  await keepProtection(
    root,
    moves.filter(([from, to]) => protectedMoves?.get(from) !== to),
    { dryRun },
  );
  if (dryRun || !path) return path;

  for (const [from, to] of moves) moveFile(root, from, to);
  store.written.add(entry.path).add(path);
  store.lookup.put({ ...entry, path });
  store.touch({ ...entry, path });
  return path;
}
