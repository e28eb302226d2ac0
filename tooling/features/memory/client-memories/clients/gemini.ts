// Gemini CLI's saved memories: one section of a GEMINI.md, and a private folder for each project.
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import * as z from 'zod';
import { clientFolder } from '../../../../core/client-folders.js';
import { CairnError } from '../../../../core/errors.js';
import { sha256 } from '../../../../core/hash.js';
import { readIfPresent, readJsonIfValid } from '../../../../core/vault/files.js';
import { diskPath, realPathIfReadable } from '../../../../core/vault/paths.js';
import { folderMemories, listedMemories, markdownIn, namesUnder } from '../markdown.js';
import type { MemoryClient } from '../memory.js';

const CONTEXT_FILE = 'GEMINI.md';
/** The rest of the file is the person's own, and stays where it is. */
const SAVED = /^## Gemini Added Memories *\n([\s\S]*?)(?=^##? |(?![\s\S]))/m;
/** `tmp/<id>/memory/`, or in earlier versions `memory/<id>/`. */
const OF_PROJECT = /^(.*[\\/]\.gemini)[\\/](?:tmp[\\/]([^\\/]+)[\\/]memory|memory[\\/]([^\\/]+))[\\/][^\\/]+$/;
const registrySchema = z.object({ projects: z.record(z.string(), z.string()) });

/** An id is a short name that Gemini CLI has registered, or the hash of the folder. */
function folderOf(home: string, id: string): string {
  const marked = readIfPresent(join(home, 'tmp', id, '.project_root'))
    ?.toString()
    .trim();
  const { projects = {} } = registrySchema.safeParse(readJsonIfValid(join(home, 'projects.json'))).data ?? {};
  const folder = marked || Object.keys(projects).find((path) => projects[path] === id || sha256(path) === id);
  if (folder) return folder;
  throw new CairnError('not-found', 'Gemini CLI has no record of which project it belongs to');
}

export const gemini: MemoryClient = {
  name: 'Gemini CLI',
  onDevice() {
    const home = join(realPathIfReadable(diskPath(dirname(clientFolder('gemini')))), '.gemini');
    const folders = [
      ...namesUnder(join(home, 'tmp')).map((id) => join(home, 'tmp', id, 'memory')),
      ...namesUnder(join(home, 'memory')).map((id) => join(home, 'memory', id)),
    ];
    return [...[join(home, CONTEXT_FILE)].filter((file) => fs.existsSync(file)), ...folders.flatMap(markdownIn)];
  },
  owns: (file) => basename(file) === CONTEXT_FILE || OF_PROJECT.test(file),
  read(file, text) {
    const [, home, id, earlierId] = OF_PROJECT.exec(file) ?? [];
    if (home) return folderMemories(file, text, [folderOf(home, id ?? earlierId ?? '')]);
    const folder = dirname(file);
    const isPersonal = folder === realPathIfReadable(diskPath(clientFolder('gemini')));
    const project = basename(folder) === '.gemini' ? dirname(folder) : folder;
    return listedMemories(SAVED.exec(text)?.[1] ?? '', isPersonal ? [] : [project]);
  },
};
