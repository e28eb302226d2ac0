import fs from 'node:fs';
import { CairnError, codeOf, isMissingFile } from '../errors.js';
import { type DiskPath, toDisk, type VaultPath } from '../vault/paths.js';
import { refuseOversized, SkippedNote } from './limits.js';
import { type Note, parseNote } from './parse.js';

/** A note's bytes. An oversized file is refused unread, and a symbolic link is not followed. */
export function readNoteBytes(root: DiskPath, path: VaultPath): Buffer {
  const file = fs.openSync(toDisk(root, path), fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW);
  try {
    refuseOversized(fs.fstatSync(file).size);
    return fs.readFileSync(file);
  } finally {
    fs.closeSync(file);
  }
}

/** Reads a note from its file, which may be newer than the index. */
export function readNote(root: DiskPath, path: VaultPath): Note {
  try {
    return parseNote(path, readNoteBytes(root, path));
  } catch (error) {
    if (error instanceof SkippedNote) throw new CairnError('unreadable', `${path}: ${error.message}`);
    if (isMissingFile(error)) throw new CairnError('not-found', `${path} no longer exists. Run \`cairn index\`.`);
    throw error;
  }
}

/** Null for a note that is missing, or that the index would skip. */
export function readNoteIfPresent(root: DiskPath, path: VaultPath): Note | null {
  try {
    return parseNote(path, readNoteBytes(root, path));
  } catch (error) {
    if (error instanceof SkippedNote || isMissingFile(error) || /^(?:ELOOP|EISDIR|EACCES)$/.test(codeOf(error) ?? ''))
      return null;
    throw error;
  }
}
