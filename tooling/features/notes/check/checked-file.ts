import { decodeText } from '../../../core/note/decode.js';
import { refuseOversized, SkippedNote } from '../../../core/note/limits.js';
import { type Note, parseNote } from '../../../core/note/parse.js';
import type { Finding } from '../../../core/problem.js';
import { isNotePath, type VaultPath } from '../../../core/vault/paths.js';

/** A larger file is not read, and so cannot be searched for secrets. It always counts as too large. */
export const MAX_READ_BYTES = 256 * 1024 * 1024;

/** A file to check, from the disk or from git. */
export interface Subject {
  path: VaultPath;
  size: number;
  /** Null when the file is being deleted, is a link, or is too large to read. */
  bytes: Buffer | null;
  /** What git stores, where a filter makes that differ from `bytes`. Only this leaves the device. */
  stored?: Buffer;
  /** `bytes` are as a filter stored them, and cannot be turned back here. */
  sealed?: boolean;
  inLfs?: boolean;
  deleted?: boolean;
  /** The note as it was in each parent commit. Empty for a new file, and when no commit is in question. */
  earlier?: (Buffer | null)[];
  /** It is left out of the index, so the rules for notes pass over it. */
  ignored?: boolean;
  /** A later commit of the same push changes it again. */
  superseded?: boolean;
  commit?: string;
}

export interface CheckedFile extends Subject {
  /** Null for binary content. */
  text: string | null;
  note: Note | null;
  /** What reading it found. */
  findings: Finding[];
}

export function readSubject(subject: Subject): CheckedFile {
  const { path, size, bytes, ignored } = subject;
  const file: CheckedFile = { ...subject, text: null, note: null, findings: [] };
  const isNote = isNotePath(path) && !ignored;
  try {
    if (isNote) refuseOversized(size);
    if (bytes) file.text = decodeText(bytes).text;
    if (bytes && isNote) file.note = parseNote(path, bytes);
    file.findings = file.note?.findings ?? [];
  } catch (error) {
    if (!(error instanceof SkippedNote)) throw error;
    if (isNote && !(subject.inLfs && error.finding.rule === 'too-large')) file.findings = [error.finding];
  }
  return file;
}
