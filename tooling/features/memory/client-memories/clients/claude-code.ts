// Claude Code's auto memory: `projects/<slug>/memory/`, with an index in MEMORY.md and a file for each subject.
import { basename, dirname, isAbsolute, join } from 'node:path';
import * as z from 'zod';
import { clientFolder } from '../../../../core/client-folders.js';
import { readJsonIfValid } from '../../../../core/vault/files.js';
import { diskPath, expandHome, realPathIfReadable } from '../../../../core/vault/paths.js';
import { folderMemories, markdownIn, namesUnder } from '../markdown.js';
import type { MemoryClient } from '../memory.js';
import { folderBehindSlug } from './claude-code-slug.js';

const settingsSchema = z.object({ autoMemoryDirectory: z.string().transform(expandHome).refine(isAbsolute) });
/** An absolute path of any platform, with its punctuation replaced. */
const SLUG = /^(?:[a-z]-)?-[a-z\d-]*$/i;

/** The one folder that the person has chosen for all projects, if they have. */
function sharedFolder(): string | undefined {
  const settings = settingsSchema.safeParse(readJsonIfValid(join(clientFolder('claude-code'), 'settings.json'))).data;
  return settings && realPathIfReadable(diskPath(settings.autoMemoryDirectory));
}

const slugOf = (file: string): string => basename(dirname(dirname(file)));
const isOfProject = (file: string): boolean => basename(dirname(file)) === 'memory' && SLUG.test(slugOf(file));

export const claudeCode: MemoryClient = {
  name: 'Claude Code',
  onDevice() {
    const projects = join(realPathIfReadable(diskPath(clientFolder('claude-code'))), 'projects');
    const folders = namesUnder(projects).map((slug) => join(projects, slug, 'memory'));
    return [...folders, sharedFolder() ?? []].flat().flatMap(markdownIn);
  },
  owns: (file) => isOfProject(file) || dirname(file) === sharedFolder(),
  read: (file, text) =>
    folderMemories(file, text, dirname(file) === sharedFolder() ? [] : [folderBehindSlug(dirname(dirname(file)))]),
  hintOf: slugOf,
};
