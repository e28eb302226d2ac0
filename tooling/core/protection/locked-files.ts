import { CairnError } from '../errors.js';
import { MAX_NOTE_BYTES, SkippedNote } from '../note/limits.js';
import { parseNote } from '../note/parse.js';
import { readIfPresent, statIfPresent } from '../vault/files.js';
import { type DiskPath, diskPath, isNotePath, type VaultPath } from '../vault/paths.js';
import { lockList, locksItself } from './locks.js';
import { lockedPatterns } from './settings.js';

function hasLockLine(path: string, bytes: Buffer | null): boolean {
  if (!bytes || !isNotePath(path) || !/l\0?o\0?c\0?k\0?e\0?d/i.test(bytes.toString('latin1', 0, 1 << 18))) return false;
  try {
    return locksItself(parseNote(path as VaultPath, bytes));
  } catch (error) {
    if (error instanceof SkippedNote) return false;
    throw error;
  }
}

export function isLockedFile(root: DiskPath, path: string, bytes: Buffer): boolean {
  const patterns = lockedPatterns(root);
  return patterns !== null && (lockList(patterns)(path) || hasLockLine(path, bytes));
}

function firstLocked(root: DiskPath, paths: readonly string[]): string | undefined {
  const patterns = lockedPatterns(root);
  if (patterns === null) return undefined;
  const isListed = lockList(patterns);
  const noteAt = (path: string): Buffer | null => {
    const stats = isNotePath(path) ? statIfPresent(diskPath(root, path)) : undefined;
    return stats?.isFile() && stats.size <= MAX_NOTE_BYTES ? readIfPresent(diskPath(root, path)) : null;
  };
  return paths.find((path) => isListed(path) || hasLockLine(path, noteAt(path)));
}

export const isLockedOnDisk = (root: DiskPath, path: string): boolean => firstLocked(root, [path]) !== undefined;

/** A commit would refuse the move of a locked file. */
export function refuseLocked(root: DiskPath, paths: readonly string[]): void {
  const locked = firstLocked(root, paths);
  if (locked) throw new CairnError('blocked', `${locked} is locked. Unlock it first.`);
}
