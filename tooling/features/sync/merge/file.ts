import { isRuleFile } from '../../../core/git/rules.js';
import { type ConflictRecord, conflictCopyPath } from '../../../core/note/conflict-record.js';
import { decodeLosslessly, decodeText, encodeLike } from '../../../core/note/decode.js';
import { SkippedNote } from '../../../core/note/limits.js';
import { parseNote } from '../../../core/note/parse.js';
import { type DiskPath, isNotePath, POLICY_FILE, SETTINGS_FILE, type VaultPath } from '../../../core/vault/paths.js';
import { editsOf } from './edits.js';
import { isSpoiled, JSON_FILE } from './faults.js';
import { mergeByGit } from './git-merge.js';
import { mergeJson } from './json.js';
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
const LIST_FILE = /(?<!CMakeLists)\.(?:txt|csv|tsv|log|jsonl)$/i;
const OBSIDIAN_FOLDER = /(?:^|\/)\.obsidian[^/]*\//;
const LAYOUT_FILE =
  /(?:^|\/)(?:\.obsidian[^/]*\/(?:workspace(?:-mobile)?(?:\.json)?|graph\.json|cache|plugins\/recent-files-obsidian\/data\.json)|\.idea\/workspace\.xml|\.dendron\.[^/]+|\.DS_Store|Thumbs\.db|[Dd]esktop\.ini)$/;

/** An editor writes these anew whenever a pane moves, so either version will do. */
export const isLayout = (path: string): boolean => LAYOUT_FILE.test(path);
const clean = (content: Buffer): MergedFile => ({ content, copies: new Map(), isConflict: false });

function sideBySide(path: string, content: Buffer, versions: readonly Buffer[]): MergedFile {
  const others = versions.filter((version) => !version.equals(content));
  return {
    content,
    copies: new Map(others.map((version) => [conflictCopyPath(path, version), version])),
    isConflict: true,
  };
}

export interface MergeOptions {
  /** Where git is given the versions. By default that is a private temporary folder. */
  newFolder?: () => DiskPath;
  /** For a file outside the vault, or one whose plain text this device cannot read. */
  byGitAlone?: boolean;
  /** What the person's own `merge` attribute asks for. */
  strategy?: 'union' | 'binary';
}

/** Merges two versions of a file, and loses neither. The result does not depend on which side is which. */
export function mergeFile(
  path: VaultPath,
  base: Buffer | null,
  ours: Buffer,
  theirs: Buffer,
  options: MergeOptions = {},
): MergedFile {
  const { newFolder, byGitAlone, strategy } = options;
  if (ours.equals(theirs) || base?.equals(theirs)) return clean(ours);
  if (base?.equals(ours)) return clean(theirs);
  const [a, b] = Buffer.compare(ours, theirs) < 0 ? [ours, theirs] : [theirs, ours];
  // git gives a merge driver an empty base for a file that both sides added.
  const ancestor = base?.length ? base : null;
  const isSound = (merged: Buffer | null): merged is Buffer => merged !== null && !isSpoiled(path, merged, [a, b]);
  const flags = strategy === 'union' ? ['--union'] : [];
  // To git, two devices that settle a conflict differently may seem to agree.
  const isForGit = strategy !== 'binary' && (byGitAlone || !ancestor?.includes('<!-- cairn:conflict '));
  const byGit = isForGit ? mergeByGit([ancestor, a, b], newFolder, ...flags) : null;
  if (isSound(byGit)) return clean(byGit);
  if (!byGitAlone && isLayout(path)) return clean(a);
  if (byGitAlone || strategy === 'binary') return sideBySide(path, a, [b]);
  try {
    const merged = mergeText(path, ancestor, a, b);
    if (!merged) return sideBySide(path, a, [b]);
    // A side that changed the encoding or the line ends sets them.
    const content = encodeLike(ancestor && styleOf(ancestor) === styleOf(a) ? b : a, merged.text);
    if (isNotePath(path)) return { ...clean(content), isConflict: merged.isConflict };
    if (merged.isConflict) return sideBySide(path, content, [a, b]);
    return isSound(content) ? clean(content) : sideBySide(path, a, [b]);
  } catch (error) {
    if (error instanceof SkippedNote || error instanceof RangeError) return sideBySide(path, a, [b]);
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
  const text = JSON_FILE.test(path)
    ? mergeJson(base && old, first, second, OBSIDIAN_FOLDER.test(path))
    : mergeList(path, base && old, first, second);
  return text === null ? null : { text, isConflict: false };
}

/** In a list any order of additions will do. */
function mergeList(path: VaultPath, base: string | null, a: string, b: string): string | null {
  const isRules = isRuleFile(path);
  const isModules = path === '.gitmodules';
  if (!isRules && !isModules && !LIST_FILE.test(path)) return null;
  const [old = [], first = [], second = []] = [base, a, b].map(toLines);
  const onlyAdds = [first, second].every((side) => editsOf(old, side).replaced.every((lines) => !lines));
  if (!isRules && !onlyAdds) return null;
  const { lines, clashes } =
    base === null && !isModules ? mergeUnrelated(first, second, false) : mergeLines(old, first, second);
  // A rule that stood only in a copy would protect nothing.
  for (const { start, count, other } of clashes.toReversed()) lines.splice(start + count, 0, ...other);
  return lines.join('\n') + (a.endsWith('\n') ? '\n' : '');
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
