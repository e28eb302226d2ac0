import { type ConflictRecord, conflictCopyPath } from '../../../core/note/conflict-record.js';
import { decodeLosslessly, decodeText, encodeLike } from '../../../core/note/decode.js';
import { SkippedNote } from '../../../core/note/limits.js';
import { parseNote } from '../../../core/note/parse.js';
import { isNotePath, POLICY_FILE, SETTINGS_FILE, type VaultPath } from '../../../core/vault/paths.js';
import { mergeLines, mergeUnrelated } from './lines.js';
import { mergeNote, toLines } from './note.js';
import { withRecords } from './records.js';
import { mergeSettings } from './settings.js';

export interface MergedFile {
  content: Buffer;
  /** Versions that could not be kept inside the file, by their path. */
  copies: Map<string, Buffer>;
  isConflict: boolean;
}

const isSettings = (path: string): boolean => path === SETTINGS_FILE || path === POLICY_FILE;
const clean = (content: Buffer): MergedFile => ({ content, copies: new Map(), isConflict: false });

function sideBySide(path: string, content: Buffer, versions: readonly Buffer[]): MergedFile {
  const others = versions.filter((version) => !version.equals(content));
  return {
    content,
    copies: new Map(others.map((version) => [conflictCopyPath(path, version), version])),
    isConflict: true,
  };
}

/** Merges two versions of a file of the vault, and loses neither. The result does not depend on which side is which. */
export function mergeFile(path: VaultPath, base: Buffer | null, ours: Buffer, theirs: Buffer): MergedFile {
  if (ours.equals(theirs) || base?.equals(theirs)) return clean(ours);
  if (base?.equals(ours)) return clean(theirs);
  const [a, b] = Buffer.compare(ours, theirs) < 0 ? [ours, theirs] : [theirs, ours];
  // git gives a merge driver an empty base for a file that both sides added.
  const ancestor = base?.length ? base : null;
  try {
    const merged = mergeText(path, ancestor, a, b);
    if (!merged) return sideBySide(path, a, [b]);
    // A side that changed the encoding or the line ends sets them.
    const content = encodeLike(ancestor && styleOf(ancestor) === styleOf(a) ? b : a, merged.text);
    return merged.isConflict && !isNotePath(path)
      ? sideBySide(path, content, [a, b])
      : { ...clean(content), isConflict: merged.isConflict };
  } catch (error) {
    if (error instanceof SkippedNote) return sideBySide(path, a, [b]);
    throw error;
  }
}

function styleOf(bytes: Buffer): string {
  return `${decodeText(bytes).encoding} ${bytes.includes(13)} ${bytes[0] === 0xef}`;
}

/** Null when the versions have to stand side by side. */
function mergeText(
  path: VaultPath,
  base: Buffer | null,
  a: Buffer,
  b: Buffer,
): { text: string; isConflict: boolean } | null {
  const old = base ? decodeLosslessly(base) : '';
  const first = decodeLosslessly(a);
  const second = decodeLosslessly(b);
  if (old === null || first === null || second === null) return null;
  if (isNotePath(path)) return mergeNote(base && parseNote(path, base), parseNote(path, a), parseNote(path, b));
  if (isSettings(path)) return mergeSettings(old, first, second);
  // In a list of patterns any order of additions will do. In JSON or code it could break the file.
  const additionsClash = !/(?:^|\/)\.git(?:ignore|attributes)$|\.(?:txt|csv|tsv|log|jsonl)$/i.test(path);
  if (!base && additionsClash) return null;
  const merged = base
    ? mergeLines(toLines(old), toLines(first), toLines(second), additionsClash)
    : mergeUnrelated(toLines(first), toLines(second), false);
  return merged.clashes.length > 0
    ? null
    : { text: merged.lines.join('\n') + (first.endsWith('\n') ? '\n' : ''), isConflict: false };
}

/** A file that one device deleted or renamed otherwise. A note says so at its end. */
export function keepContested(
  path: VaultPath,
  base: Buffer,
  content: Buffer,
  record: Omit<ConflictRecord, 'other'>,
): MergedFile {
  const text = decodeLosslessly(content);
  if (text !== null && isSettings(path)) {
    return sideBySide(path, encodeLike(content, mergeSettings(decodeLosslessly(base) ?? '', text, null).text), [
      content,
    ]);
  }
  if (text === null || !isNotePath(path)) return sideBySide(path, content, []);
  const lines = toLines(text);
  return sideBySide(
    path,
    encodeLike(content, `${withRecords(lines, [[lines.length, { ...record, other: [] }]]).join('\n')}\n`),
    [],
  );
}
