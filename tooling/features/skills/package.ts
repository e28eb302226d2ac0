// The files of a skill.
import fs from 'node:fs';
import { CairnError } from '../../core/errors.js';
import { RESERVED_ON_WINDOWS } from '../../core/vault/names.js';
import { type DiskPath, diskPath } from '../../core/vault/paths.js';
import type { Definition } from './definition.js';

export interface SkillFile {
  /** From the skill's folder. */
  path: string;
  bytes: Buffer;
  isExecutable: boolean;
}

/** A file that has been found, and perhaps not yet read. */
export interface TreeEntry {
  path: string;
  kind: 'file' | 'executable' | 'link';
  /** Unknown in a git repository. */
  size?: number;
  read(): Promise<Buffer> | Buffer;
}

export const MAIN_FILE = 'SKILL.md';
export const MAX_FILE_BYTES = 512 * 1024;
const MAX_WALKED = 100_000;

/** Hidden files could be git's own, and the others are not the author's work. */
export const isLeftOut = (path: string): boolean => /(?:^|\/)(?:\.|(?:node_modules|__pycache__)(?:\/|$))/.test(path);

/** Every file under a folder. No link is followed. */
export function walk(
  folder: DiskPath,
  enters = (name: string): boolean => !isLeftOut(name),
): (Omit<TreeEntry, 'read'> & { read(): Buffer })[] {
  const entries: ReturnType<typeof walk> = [];
  const visit = (prefix: string): void => {
    for (const name of fs.readdirSync(diskPath(folder, prefix)).sort().filter(enters)) {
      const file = diskPath(folder, prefix, name);
      const stats = fs.lstatSync(file);
      if (entries.length > MAX_WALKED)
        throw new CairnError('invalid', `${folder} holds more than ${MAX_WALKED} files. Name a folder inside it.`);
      const kind = stats.isSymbolicLink()
        ? 'link'
        : stats.mode & 0o100 && process.platform !== 'win32'
          ? 'executable'
          : 'file';
      if (stats.isDirectory()) visit(`${prefix}${name}/`);
      else if (stats.isFile() || kind === 'link')
        entries.push({ path: prefix + name, kind, size: stats.size, read: () => fs.readFileSync(file) });
    }
  };
  visit('');
  return entries;
}

export const asMainFile = (path: string): string => (path.toLowerCase() === MAIN_FILE.toLowerCase() ? MAIN_FILE : path);

export function filesOf({ file, folder }: Pick<Definition, 'file' | 'folder'>): SkillFile[] {
  if (!folder) return [{ path: MAIN_FILE, bytes: fs.readFileSync(file), isExecutable: false }];
  return walk(folder).flatMap(({ path, kind, read }) =>
    kind === 'link' ? [] : [{ path: asMainFile(path), bytes: read(), isExecutable: kind === 'executable' }],
  );
}

/** A path that stays inside a skill's folder on every platform. */
export function requireSafePath(path: string): string {
  const isSafe = (name: string): boolean =>
    /^[^\p{Cc}<>:"\\|?*.][^\p{Cc}<>:"\\|?*]{0,120}(?<![ .])$/u.test(name) && !RESERVED_ON_WINDOWS.test(name);
  if (path.split('/').length <= 10 && path.split('/').every(isSafe)) return path;
  throw new CairnError(
    'outside-vault',
    `${JSON.stringify(path)} is not a plain path inside the skill, such as references/api.md.`,
  );
}

export function requireSmall(path: string, size: number): void {
  if (size > MAX_FILE_BYTES)
    throw new CairnError(
      'invalid',
      `${path} has ${Math.ceil(size / 1024)} KB, and the limit is ${MAX_FILE_BYTES / 1024}.`,
    );
}

/** By its first bytes: ELF, Windows, Mach-O, or a bundle of several Mach-O programs. */
export const isCompiled = (bytes: Buffer): boolean =>
  /^(?:.ELF|MZ|[\xce\xcf]\xfa\xed\xfe|\xfe\xed\xfa[\xce\xcf]|\xca\xfe\xba[\xbe\xbf])/.test(
    bytes.toString('latin1', 0, 4),
  );
export const isProgram = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 2) === '#!' || isCompiled(bytes);

export function isScript({ path, bytes }: SkillFile): boolean {
  const isNamed =
    /(?:^|\/)(?:scripts|bin|hooks)\/|\.(?:sh|bash|zsh|fish|py|[cm]?[jt]s|rb|pl|php|lua|ps1|bat|cmd|exe|jar|wasm)$|(?:^|\/)(?:makefile|justfile|package\.json)$/i.test(
      path,
    );
  return (isNamed && !/\.(?:md|txt)$/i.test(path)) || isProgram(bytes);
}
