// Reads the clients' memory files: without secrets, without excluded projects, and each memory with its project.
import fs from 'node:fs';
import os from 'node:os';
import { basename } from 'node:path';
import { messageOf } from '../../../core/errors.js';
import { decodeText } from '../../../core/note/decode.js';
import { factKey } from '../../../core/note/fact.js';
import { type Project, projectName, projectNamed, recordedProject } from '../../../core/project.js';
import { localDay } from '../../../core/text/dates.js';
import { escapePattern } from '../../../core/text/lines.js';
import { shareable } from '../../../core/text/private.js';
import { type DiskPath, diskPath, realPathIfReadable } from '../../../core/vault/paths.js';
import { excludedProjects, exclusionTest, type Skipped } from '../../import/chats/index.js';
import { CLIENTS } from './clients/index.js';
import type { Memory, MemoryClient } from './memory.js';

export interface PlacedMemory extends Omit<Memory, 'folders'> {
  key: string;
  project: Project | null;
}

export interface MemoryFile {
  file: string;
  /** It names no folder of this device, since it goes into the vault. */
  source: string;
  /** When the file was last written. */
  day: string;
  memories: PlacedMemory[];
}

export interface ReadMemories {
  files: MemoryFile[];
  /** The keys of what `import.exclude` keeps out. */
  excluded: string[];
  skipped: Skipped[];
}

const MAX_FILE_BYTES = 2 * 2 ** 20;

const ownerOf = (file: string): MemoryClient | undefined => CLIENTS.find(({ owns }) => owns(file));

export const isMemoryFile = (file: string): boolean => file.endsWith('.md') && ownerOf(file) !== undefined;

export const isMemorySource = (source: string): boolean =>
  CLIENTS.some(({ name }) => source.startsWith(`${name}'s memory, `));

/** With no files named, it reads all that this device has. */
export function readMemories(root: DiskPath, named?: readonly string[]): ReadMemories {
  const found = CLIENTS.flatMap((client) =>
    (named?.filter((file) => ownerOf(file) === client) ?? client.onDevice()).map((file) => ({ client, file })),
  );
  const placer = new Placer(root);
  const files: MemoryFile[] = [];
  const skipped: Skipped[] = [];
  for (const { client, file } of found) {
    try {
      const { size, mtimeMs } = fs.statSync(file);
      if (size > MAX_FILE_BYTES) throw new Error(`a memory file may hold ${MAX_FILE_BYTES / 2 ** 20} MB at most`);
      const text = shareable(decodeText(fs.readFileSync(file)).text.replace(/\r\n?/g, '\n'));
      const memories = client.read(file, text).flatMap((memory) => placer.place(memory, client.hintOf?.(file)));
      const day = localDay(new Date(Math.min(mtimeMs, Date.now())));
      files.push({ file, source: `${client.name}'s memory, ${basename(file)}`, day, memories });
    } catch (error) {
      skipped.push({ file, reason: messageOf(error) });
    }
  }
  for (const file of files) file.memories = file.memories.filter((memory) => placer.keeps(memory));
  return { files, excluded: placer.excluded, skipped };
}

/** Gives each memory its project, and notes what `import.exclude` keeps out. */
class Placer {
  readonly excluded: string[] = [];
  private readonly isExcluded: ReturnType<typeof exclusionTest>;
  private readonly excludedNames = new Set<string>();
  private readonly projects = new Map<string, Project | null>();

  constructor(private readonly root: DiskPath) {
    this.isExcluded = exclusionTest(excludedProjects(root));
  }

  place({ folders, ...memory }: Memory, projectHint: string | undefined): PlacedMemory[] {
    if (!/[\p{L}\p{N}]/u.test(memory.text.replace(/\[(?:private|redacted)\]/g, ''))) return [];
    // The folder behind a hint that no longer exists is a guess, so the hint is asked too.
    const barred = folders.filter(
      (project) => this.isExcluded({ project }) || (!fs.existsSync(project) && this.isExcluded({ projectHint })),
    );
    for (const name of barred.map(projectName)) if (name) this.excludedNames.add(name);
    if (barred.length > 0) {
      this.excluded.push(factKey(memory.text));
      return [];
    }
    const projects = folders.flatMap((folder) => this.projectOf(folder) ?? []);
    return (projects.length > 0 ? projects : [null]).map((project) => ({
      ...memory,
      key: factKey(memory.text),
      project,
    }));
  }

  /** A client's summary of all projects may speak of one that is excluded. */
  keeps({ project, text, key }: PlacedMemory): boolean {
    const isNamed = (name: string): boolean =>
      new RegExp(`(?<![\\w-])${escapePattern(name)}(?![\\w-])`, 'i').test(text);
    const isOut = project === null && [...this.excludedNames].some(isNamed);
    if (isOut) this.excluded.push(key);
    return !isOut;
  }

  private projectOf(folder: string): Project | null {
    const name = projectName(folder);
    if (!this.projects.has(folder))
      this.projects.set(
        folder,
        recordedProject(folder, this.root) ?? (isHome(folder) || !name ? null : projectNamed(name)),
      );
    return this.projects.get(folder) ?? null;
  }
}

const isHome = (folder: string): boolean => [os.homedir(), realPathIfReadable(diskPath(os.homedir()))].includes(folder);
