// The two forms that the clients write: a list of statements, and one subject a file.
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { fieldsOf } from '../../../core/guards.js';
import { asText } from '../../../core/note/fields.js';
import { parseNote } from '../../../core/note/parse.js';
import { stemOf, type VaultPath } from '../../../core/vault/paths.js';
import { splitStatements } from '../facts/split.js';
import type { Memory } from './memory.js';

/** Claude Code's types of memory. */
const CATEGORIES = new Map([
  ['user', 'profile'],
  ['feedback', 'preference'],
  ['project', 'project'],
  ['reference', 'reference'],
]);
const LINK_TO_SIBLING = /\[([^\]\n]*)\]\((?![a-z]+:)[^)\n]*\.md\)/gi;
/** A line of the index, which only points to a file and hints at what it says. */
const POINTER = /^(?:see +)?\**(?:\[[^\]\n]*\]\((?![a-z]+:)[^)\n]*\.md\)|`?[\w-]+\.md`?\** +[-–—] )/i;

/** The names in a folder. One that cannot be listed has none. */
export function namesUnder(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch {
    return [];
  }
}

export const markdownIn = (folder: string): string[] =>
  namesUnder(folder)
    .filter((name) => /^[^.].*\.md$/.test(name))
    .map((name) => join(folder, name));

/** Links between memory files would lead nowhere in the vault. */
function unlinked(text: string): string {
  return text
    .split(/(```[\s\S]*?```|`[^`\n]*`)/)
    .map((part, at) => (at % 2 ? part : part.replace(/\[\[(\S[^\]\n]*)\]\]/g, '$1').replace(LINK_TO_SIBLING, '$1')))
    .join('');
}

/** Each statement, led by its heading: without "Avoid" or "Staging" above it, a line may say something else. */
export function listedMemories(body: string, folders: string[]): Memory[] {
  return splitStatements(body)
    .filter(({ text }) => !POINTER.test(text))
    .map(({ text, headings }) => {
      const lead = headings.findLast((heading) => !/(?:^| )(?:memory(?: index)?|memories)$/i.test(heading));
      return { text: unlinked(lead ? `${lead.replace(/:$/, '')}: ${text}` : text), folders };
    });
}

/** A file of a memory folder: its index, or one subject. */
export function folderMemories(file: string, text: string, folders: string[]): Memory[] {
  const name = basename(file);
  const { body, properties, headings } = parseNote(name as VaultPath, Buffer.from(text));
  if (name === 'MEMORY.md' || name === 'GEMINI.md') return listedMemories(body, folders);
  const type = asText(properties.type ?? fieldsOf(properties.metadata).type);
  const said = unlinked(body.trim() || (asText(properties.description) ?? ''));
  const title = asText(properties.name) ?? headings[0]?.text ?? stemOf(name);
  return said === '' ? [] : [{ text: said, category: CATEGORIES.get(type ?? ''), folders, title }];
}
