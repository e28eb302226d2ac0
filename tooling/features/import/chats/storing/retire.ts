import { readNote } from '../../../../core/note/read.js';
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

/** Moves a conversation and its files into `archive/` or back. Returns its new path, or null if it was already there. */
export function moveConversation(
  root: DiskPath,
  store: NoteStore,
  entry: Shelved,
  way: 'archive' | 'restore',
  dryRun: boolean,
): VaultPath | null {
  if (isArchived(entry.path) === (way === 'archive')) return null;
  const moved = (path: string): VaultPath =>
    writablePath(root, way === 'archive' ? childOf(ARCHIVE_FOLDER, path) : path.slice(ARCHIVE_FOLDER.length + 1));
  const path = freePath(root, moved(entry.path));
  if (dryRun) return path;

  const name = readNote(root, entry.path).transcript?.revision.folder;
  const folder = childOf(folderOf(entry.path), name ?? '');
  if (name && statIfPresent(toDisk(root, folder))?.isDirectory() && !statIfPresent(toDisk(root, moved(folder)))) {
    moveFile(root, folder, moved(folder));
  }
  moveFile(root, entry.path, path);
  store.written.add(entry.path).add(path);
  store.lookup.put({ ...entry, path });
  store.touch({ ...entry, path });
  return path;
}
