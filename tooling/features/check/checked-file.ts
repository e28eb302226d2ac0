import { MAX_NOTE_BYTES, refuseOversized, SkippedNote } from '../../core/note/limits.js';
import { type Note, parseNote } from '../../core/note/parse.js';
import type { Finding } from '../../core/problem.js';
import { isNotePath, type VaultPath } from '../../core/vault/paths.js';

/** One file as the rules see it, whether it comes from the disk or from git. */
export interface CheckedFile {
  path: VaultPath;
  /** Null for an attachment, and for a note that had to be skipped. */
  note: Note | null;
  /** What reading it found. */
  findings: Finding[];
}

export function needsContent(path: VaultPath, size: number): boolean {
  return isNotePath(path) && size <= MAX_NOTE_BYTES;
}

export function toCheckedFile(path: VaultPath, size: number, bytes: Buffer | undefined): CheckedFile {
  if (!isNotePath(path)) return { path, note: null, findings: [] };
  try {
    refuseOversized(size);
    const note = parseNote(path, bytes ?? Buffer.alloc(0));
    return { path, note, findings: note.findings };
  } catch (error) {
    if (error instanceof SkippedNote) return { path, note: null, findings: [error.finding] };
    throw error;
  }
}
