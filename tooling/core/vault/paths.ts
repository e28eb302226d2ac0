import fs from 'node:fs';
import os from 'node:os';
import nodePath from 'node:path';
import { CairnError, isMissingFile } from '../errors.js';

/** Relative to the vault, with `/`, spelled as on disk. */
export type VaultPath = string & { readonly brand: 'VaultPath' };
/** Absolute, in the platform's spelling. */
export type DiskPath = string & { readonly brand: 'DiskPath' };

export const SETTINGS_FILE = 'cairn.yaml' as VaultPath;
export const POLICY_FILE = 'policy.yaml' as VaultPath;
export const CACHE_FOLDER = '.cairn';
export const ARCHIVE_FOLDER = 'archive';

const NOTE_EXTENSION = /\.(?:md|markdown|locus)$/i;

export function diskPath(...segments: string[]): DiskPath {
  return nodePath.resolve(...segments) as DiskPath;
}

export function toDisk(root: DiskPath, path: VaultPath): DiskPath {
  return nodePath.join(root, path) as DiskPath;
}

/** Null when `file` lies outside `root`; empty for `root` itself. */
export function fromDisk(root: DiskPath, file: string): VaultPath | null {
  const relative = nodePath.relative(root, file);
  const outside = relative === '..' || relative.startsWith(`..${nodePath.sep}`) || nodePath.isAbsolute(relative);
  return outside ? null : (relative.split(nodePath.sep).join('/') as VaultPath);
}

/** The real location of a path whose last parts may not exist yet. */
export function realPath(file: string): DiskPath {
  try {
    return fs.realpathSync.native(file) as DiskPath;
  } catch (error) {
    const parent = nodePath.dirname(file);
    if (!isMissingFile(error) || parent === file) throw error;
    return diskPath(realPath(parent), nodePath.basename(file));
  }
}

/** Checks a path that someone wants written: after `..` and symbolic links it is in the vault, and not hidden. */
export function writablePath(root: DiskPath, wanted: string): VaultPath {
  const path = wanted.includes('\0') ? null : fromDisk(root, realPath(diskPath(root, wanted)));
  if (!path) throw new CairnError('outside-vault', `${wanted} is outside the vault.`);
  if (/(?:^|\/)\./.test(path))
    throw new CairnError('outside-vault', `${wanted} is hidden; Cairn keeps no notes there.`);
  return path;
}

export function isNotePath(path: string): boolean {
  return NOTE_EXTENSION.test(path);
}

export function isArchived(path: string): boolean {
  return path.startsWith(`${ARCHIVE_FOLDER}/`);
}

export function withoutNoteExtension(path: string): string {
  return path.replace(NOTE_EXTENSION, '');
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** The file name without a note's extension. */
export function stemOf(path: string): string {
  return withoutNoteExtension(nameOf(path));
}

/** Empty at the top of the vault. */
export function folderOf(path: string): VaultPath {
  return path.slice(0, Math.max(0, path.lastIndexOf('/'))) as VaultPath;
}

export function childOf(folder: string, name: string): VaultPath {
  return (folder === '' ? name : `${folder}/${name}`) as VaultPath;
}

/** `folder` and each folder above it, nearest first. */
export function foldersUpFrom(folder: DiskPath): DiskPath[] {
  const parent = nodePath.dirname(folder) as DiskPath;
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

/** The way from a note to a file or folder, as a relative link spells it. */
export function pathFrom(note: VaultPath, target: string): string {
  return nodePath.posix.relative(`/${folderOf(note)}`, `/${target}`);
}

/** A path that cannot be followed stays as it is spelled. */
export function realPathIfReadable(file: string): DiskPath {
  try {
    return realPath(file);
  } catch {
    return file as DiskPath;
  }
}

export const expandHome = (file: string): string => file.replace(/^~(?=[\\/]|$)/, () => os.homedir());
