// Finds the skills in a source, and holds each to the rules of an import.
import picomatch from 'picomatch';
import { CairnError } from '../../../core/errors.js';
import { SkippedNote } from '../../../core/note/limits.js';
import { parseNote } from '../../../core/note/parse.js';
import { foldName } from '../../../core/text/fold.js';
import { childOf, folderOf, isNotePath, nameOf, stemOf, type VaultPath } from '../../../core/vault/paths.js';
import { type Content, contentOf } from '../definition.js';
import {
  asMainFile,
  isLeftOut,
  MAIN_FILE,
  requireSafePath,
  requireSmall,
  type SkillFile,
  type TreeEntry,
} from '../package.js';
import { describeFlag, type Flag, scanFiles } from '../scan.js';
import { isAllowedLicence, isLicenceFile, licenceOf } from './licence.js';
import type { Source } from './source.js';

export interface Candidate {
  /** Its folder, or its only file, within the source. */
  path: string;
  name: string;
  entries: TreeEntry[];
  /** The files that are left out because their name starts with a dot. */
  hidden?: string[];
}

export interface Vetted extends Content {
  files: SkillFile[];
  license: string | null;
  flags: Flag[];
}

export const MAX_SKILLS = 500;
const MAX_FILES = 500;

export function findCandidates({ entries, within, name, isOwn }: Source, globs: readonly string[]): Candidate[] {
  const folders = new Set(
    entries.filter(({ path }) => asMainFile(nameOf(path)) === MAIN_FILE).map(({ path }) => folderOf(path) as string),
  );
  const owned = new Map<string, TreeEntry[]>([...folders].map((folder) => [folder, []]));
  const loose: Candidate[] = [];
  for (const entry of entries) {
    let folder: string = folderOf(entry.path);
    while (folder !== '' && !folders.has(folder)) folder = folderOf(folder);
    const path = asMainFile(folder === '' ? entry.path : entry.path.slice(folder.length + 1));
    if (owned.has(folder)) owned.get(folder)?.push({ ...entry, path });
    // A folder of the person's may hold skills as single files, and links to skills.
    const isSingle = isNotePath(entry.path) && !/^readme\./i.test(nameOf(entry.path));
    if (
      !owned.has(folder) &&
      isOwn &&
      /^(?:skills)?$/.test(folderOf(entry.path)) &&
      (isSingle || entry.kind === 'link')
    )
      loose.push({ path: entry.path, name: stemOf(entry.path), entries: [{ ...entry, path: MAIN_FILE }] });
  }
  const patterns = [...globs, ...(within ? [within] : [])].map((glob) => glob.replace(/^\.\/|\/(?:SKILL\.md)?$/g, ''));
  const isWanted =
    patterns.length > 0
      ? picomatch(
          patterns.flatMap((glob) => [glob, `${glob}/**`]),
          { dot: true },
        )
      : (): boolean => true;
  const packages = [...owned].map(([path, files]) => ({
    path,
    name: nameOf(path) || name,
    entries: files.filter((file) => !isLeftOut(file.path)),
    hidden: files.map((file) => file.path).filter((file) => /(?:^|\/)\.(?!DS_Store)/.test(file)),
  }));
  return [...packages, ...loose].filter(({ path }) => isWanted(path || '.'));
}

export async function readContent({ name, entries }: Candidate): Promise<Content> {
  const main = entries.find(({ path }) => path === MAIN_FILE);
  if (main?.kind === 'link') throw new CairnError('invalid', 'it is a symbolic link');
  requireSmall(MAIN_FILE, main?.size ?? 0);
  try {
    const note = parseNote(MAIN_FILE as VaultPath, (await main?.read()) ?? Buffer.alloc(0));
    if (!note.properties.description)
      throw new CairnError('invalid', 'it is no skill: its frontmatter has no description');
    // Its folder in the vault is named after it.
    return contentOf('skill', note, contentOf('skill', note, name).id);
  } catch (error) {
    throw error instanceof SkippedNote ? new CairnError('invalid', error.reason) : error;
  }
}

async function readFiles({ entries }: Candidate): Promise<SkillFile[]> {
  const link = entries.find(({ kind }) => kind === 'link');
  if (link) throw new CairnError('invalid', `${link.path} is a symbolic link or a submodule`);
  if (entries.length > MAX_FILES)
    throw new CairnError('invalid', `it has ${entries.length} files, and the limit is ${MAX_FILES}`);
  if (new Set(entries.map(({ path }) => foldName(path))).size < entries.length)
    throw new CairnError('invalid', 'two of its files differ only by case');
  const files: SkillFile[] = [];
  for (const { path, kind, size = 0, read } of entries) {
    requireSmall(requireSafePath(path), size);
    const bytes = await read();
    requireSmall(path, bytes.length);
    files.push({ path, bytes, isExecutable: kind === 'executable' });
  }
  return files;
}

/** The nearest licence above a skill comes along with it, as most licences ask. */
async function licenceAbove(entries: readonly TreeEntry[], path: string): Promise<SkillFile[]> {
  const found = entries.find(
    (entry) =>
      entry.kind !== 'link' &&
      entry.path === childOf(folderOf(path), nameOf(entry.path)) &&
      isLicenceFile(nameOf(entry.path)),
  );
  if (!found) return path === '' ? [] : licenceAbove(entries, folderOf(path));
  const bytes = await found.read();
  requireSmall(found.path, bytes.length);
  return [{ path: nameOf(found.path), bytes, isExecutable: false }];
}

/** Throws the reason for which it may not be imported. `acceptedLicence` is one that the person let pass before. */
export async function vet(
  source: Source,
  candidate: Candidate,
  options: { force: boolean; anyLicense: boolean; acceptedLicence?: string | null },
): Promise<Vetted> {
  const content = await readContent(candidate);
  const files = await readFiles(candidate);
  if (!source.isOwn && !files.some(({ path }) => isLicenceFile(path)))
    files.push(...(await licenceAbove(source.entries, candidate.path)));
  const license = licenceOf(content.properties, files);
  const flags = scanFiles(files);
  if (!source.isOwn && !options.anyLicense && !isAllowedLicence(license) && license !== options.acceptedLicence)
    throw new CairnError(
      'blocked',
      `${license ? `it is under ${license}, which is not on the allow-list` : 'it has no licence'}; --any-license takes it all the same`,
    );
  if (!source.isOwn && !options.force && flags.length > 0)
    throw new CairnError(
      'blocked',
      `it is flagged; read it, and pass --force to take it: ${flags.map(describeFlag).join('; ')}`,
    );
  return { ...content, files, license, flags };
}
