// A memory that is too long to be given to an agent whole becomes a note, which search finds.
import { sha256 } from '../../../core/hash.js';
import { composeNote } from '../../../core/note/compose.js';
import { withBody, withProperties } from '../../../core/note/edit.js';
import { factKey } from '../../../core/note/fact.js';
import { clip } from '../../../core/text/lines.js';
import { safeFileName } from '../../../core/vault/names.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import type { Existing } from '../../notes/index.js';
import { type Belonging, projectProperties } from '../projects/belonging.js';
import type { MemoryFile, PlacedMemory } from './read.js';

const LONGEST_FACT = 1200;

export const isLong = ({ text }: PlacedMemory): boolean => text.length > LONGEST_FACT;

export const belongingOf = ({ project }: PlacedMemory): { [Key in keyof Belonging]: string[] } =>
  project ? { projects: [project.name], projectIds: [project.id] } : {};

const titleOf = ({ title, text }: PlacedMemory): string => clip(title ?? text, 70);

/** A file keeps its note when its text or its title changes. */
export function notePathOf({ file, source }: MemoryFile, memory: PlacedMemory): VaultPath {
  const name = memory.title === undefined ? titleOf(memory) : (/[^\\/]*(?=\.md$)/.exec(file)?.[0] ?? '');
  const mark = sha256(`${memory.project?.id} ${source} ${memory.title === undefined && memory.key}`).slice(0, 6);
  return `knowledge/${safeFileName(name)} ${mark}.md` as VaultPath;
}

/** The person has not changed its text since it was imported. */
export const isAsImported = ({ note }: Existing): boolean => String(note.properties.checksum) === factKey(note.body);

export function noteText(existing: Existing | null, { source, day }: MemoryFile, memory: PlacedMemory): string {
  const { text, key: checksum } = memory;
  if (existing)
    return withBody(withProperties(existing.text, existing.note, { updated: day, checksum }), `\n${text}\n`);
  const belonging = projectProperties(belongingOf(memory));
  return composeNote({ title: titleOf(memory), created: day, ...belonging, source, checksum }, text);
}
