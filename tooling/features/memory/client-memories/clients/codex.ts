// Codex's `memories/`: MEMORY.md has a block for each group of tasks, and memory_summary.md what holds for all of them.
// The other files there are what those two were made from.
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { clientFolder } from '../../../../core/client-folders.js';
import { diskPath, expandHome, foldersUpFrom, realPathIfReadable } from '../../../../core/vault/paths.js';
import { splitStatements } from '../../facts/split.js';
import { listedMemories } from '../markdown.js';
import type { Memory, MemoryClient } from '../memory.js';

const HANDBOOK = 'MEMORY.md';
const SUMMARY = 'memory_summary.md';
/** The sections that say something lasting. The others help Codex to find its own files. */
const SECTIONS: [heading: RegExp, category: string][] = [
  [/^user profile/i, 'profile'],
  [/^user preferences/i, 'preference'],
  [/^(?:reusable knowledge|general tips|learnings)/i, 'general'],
  [/^failures/i, 'gotcha'],
];
const FOLDER = /(?:^|cwd=|, *| and | or )`?((?:~|[a-z]:)?[\\/](?:(?! and | or | \()[^,;`)*\n])+)/gi;

const ownFolder = (): string => realPathIfReadable(diskPath(clientFolder('codex'), 'memories'));
const isMemories = (folder: string): boolean =>
  basename(folder) === 'memories' && (folder === ownFolder() || fs.existsSync(join(folder, SUMMARY)));

function lasting(text: string, folders: string[]): Memory[] {
  return splitStatements(text).flatMap(({ text: said, headings }) => {
    const category = SECTIONS.find(([pattern]) => headings.some((heading) => pattern.test(heading)))?.[1];
    return category ? [{ text: said.replace(/(?: *\[Task \d+\])+/g, ''), category, folders }] : [];
  });
}

/** A block says where it applies. If it does so in words, the folders of its sessions count. */
function foldersOf(block: string): string[] {
  const pathsIn = (text: string): string[] =>
    [...text.matchAll(FOLDER)].map(([, folder = '']) => expandHome(folder.trim()));
  const stated = pathsIn(/^applies_to: *([^;\n]*)/m.exec(block)?.[1] ?? '');
  return [...new Set(stated.length > 0 ? stated : (block.match(/cwd=[^,;\n]*/g) ?? []).flatMap(pathsIn))];
}

export const codex: MemoryClient = {
  name: 'Codex',
  onDevice: () => [HANDBOOK, SUMMARY].map((name) => join(ownFolder(), name)).filter((file) => fs.existsSync(file)),
  owns: (file) => foldersUpFrom(diskPath(dirname(file))).some(isMemories),
  read(file, text) {
    if (!isMemories(dirname(file))) return [];
    if (basename(file) === SUMMARY) return lasting(text, []);
    if (basename(file) !== HANDBOOK) return [];
    if (!/^# Task Group/m.test(text)) return listedMemories(text, []);
    return text.split(/^(?=# Task Group)/m).flatMap((block) => lasting(block, foldersOf(block)));
  },
};
