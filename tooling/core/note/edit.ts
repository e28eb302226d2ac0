import { CairnError } from '../errors.js';
import { type DiskPath, toDisk, type VaultPath } from '../vault/paths.js';
import { writeAtomically } from '../vault/write.js';
import { toYaml } from './compose.js';
import { logseqProperties } from './dialects.js';
import { editable } from './editable.js';
import { readFrontmatter } from './frontmatter.js';
import { type Note, parseNote } from './parse.js';
import { type Entry, type Properties, splitEntries } from './properties.js';
import { readNoteBytes } from './read.js';

export function entryKey({ lines }: Entry): string | undefined {
  return /^(["']?)([^\s#:].{0,200}?)\1:(?:\s|$)/.exec(lines[0] ?? '')?.[2];
}

/** How many of an entry's lines are its own. Comments and empty lines after it introduce the next. */
export function ownLineCount({ lines }: Entry): number {
  return lines.findLastIndex((line) => !/^(?:#|\s*$)/.test(line)) + 1;
}

export function trailingComment(line: string): string | undefined {
  return /^[^"']*?(?:"[^"]*"|'[^']*')?( +#.*)$/.exec(line.slice(0, 1000))?.[1];
}

/**
 * Sets keys in frontmatter's YAML, and leaves every other line as it is. An undefined value removes its key.
 * A new key goes after the one before it in `changes`.
 */
export function setProperties(source: string, current: Properties, changes: Properties): string {
  const entries = source === '' ? [] : splitEntries(source.replace(/\n$/, ''));
  let place = entries.length;
  for (const [key, value] of Object.entries(changes)) {
    const at = entries.findIndex((entry) => entryKey(entry)?.toLowerCase() === key.toLowerCase());
    const entry = entries[at];
    const written = (entry && entryKey(entry)) ?? key;
    const lines =
      value === undefined
        ? []
        : toYaml({ [written]: value })
            .trimEnd()
            .split('\n');
    if (entry) place = at + 1;
    else if (value !== undefined) entries.splice(place++, 0, { index: -1, lines });
    if (!entry || JSON.stringify(current[written]) === JSON.stringify(value)) continue;
    const comment = trailingComment(entry.lines[0] ?? '');
    if (comment && lines.length > 0) lines[0] += comment;
    entry.lines.splice(0, ownLineCount(entry), ...lines);
  }
  return entries.flatMap(({ lines }) => lines.map((line) => `${line}\n`)).join('');
}

/** Edits a note's text on disk, in its own encoding and line ends. Returns whether that changes anything. */
export function editNote(
  root: DiskPath,
  path: VaultPath,
  edit: (text: string, note: Note) => string,
  dryRun = false,
): boolean {
  const bytes = readNoteBytes(root, path);
  const { text, readable, encode } = editable(root, path, bytes);
  const edited = edit(text, parseNote(path, readable));
  const content = edited === text ? null : encode(edited);
  if (!content || dryRun) return content !== null;
  if (!readNoteBytes(root, path).equals(bytes)) return editNote(root, path, edit);
  writeAtomically(toDisk(root, path), content);
  return true;
}

/** A note's text with those properties set, and nothing else changed. */
export function withProperties(text: string, note: Note, changes: Properties): string {
  const { source, properties, path } = note;
  if (source !== null) {
    const start = text.indexOf('\n') + 1;
    return text.slice(0, start) + setProperties(source, properties, changes) + text.slice(start + source.length);
  }
  if (note.findings.some(({ rule }) => rule === 'frontmatter'))
    throw new CairnError('unreadable', `The frontmatter of ${path} has no closing ---. Mend it first.`);
  // Frontmatter would hide a Logseq page's own properties.
  if (Object.keys(logseqProperties(text)).length > 0) return withLogseqProperties(text, changes);
  const added = setProperties('', {}, changes);
  return added === '' ? text : `---\n${added}---\n\n${text}`;
}

/** A note's frontmatter over a new text. Keys that the new text brings are set, as it spells them. */
export function withBody(text: string, replacement: string): string {
  const old = readFrontmatter(text);
  const given = readFrontmatter(replacement);
  if (old.source === null) return replacement;
  const entriesOf = (source: string | null): Entry[] => (source ? splitEntries(source.replace(/\n$/, '')) : []);
  const entries = entriesOf(old.source);
  for (const entry of entriesOf(given.source)) {
    const key = entryKey(entry);
    const twin = entries.find((other) => (key ? entryKey(other) === key : other.lines[0] === entry.lines[0]));
    if (!twin) entries.push(entry);
    else if (key && JSON.stringify(old.properties[key]) !== JSON.stringify(given.properties[key]))
      twin.lines.splice(
        0,
        ownLineCount(twin),
        ...entry.lines.filter((line, at) => at < ownLineCount(entry) || !twin.lines.includes(line)),
      );
  }
  return [text.slice(0, text.indexOf('\n')), ...entries.flatMap(({ lines }) => lines), '---', given.body].join('\n');
}

function withLogseqProperties(text: string, changes: Properties): string {
  const lines = text.split('\n');
  const end = lines.findIndex((line) => !/^[\w-]+::/.test(line));
  const own = lines.splice(0, end < 0 ? lines.length : end);
  const kept = own.filter((line) => !Object.hasOwn(changes, line.slice(0, line.indexOf('::')).toLowerCase()));
  const added = Object.entries(changes).flatMap(([key, value]) =>
    value === undefined ? [] : [`${key}:: ${[value].flat().join(', ')}`],
  );
  return [...kept, ...added, ...lines].join('\n');
}
