// The keys under which files and links are stored, so that either finds the other without a scan.
import { posix } from 'node:path';
import type { Link } from '../note/link.js';
import { foldName } from '../text/fold.js';
import { folderOf, nameOf, withoutNoteExtension } from '../vault/paths.js';

/** Notes that stand for their folder. */
export const FOLDER_NOTES = ['index', 'readme', 'room', 'skill', 'agent'];

export const NAME_RANK = { file: 0, alias: 1, title: 2 } as const;

export function pathKey(path: string): string {
  return foldName(withoutNoteExtension(path));
}

export function isRelative(target: string): boolean {
  return /^\.\.?(?:\/|$)/.test(target);
}

/** Joins like a file system, without slashes at the ends. The top of the vault is empty. */
export function joinTarget(folder: string, target: string): string {
  return posix
    .join(folder, target)
    .replace(/^\/|\/$/g, '')
    .replace(/^\.$/, '');
}

/** The last part of a path or name. Thousands of notes may be called `index`, so those go by their folder. */
export function tailKey(key: string): string {
  const name = nameOf(key);
  return (FOLDER_NOTES.includes(name) && nameOf(folderOf(key))) || name || 'index';
}

/** Equal to the `tailKey` of the path, or of one of the names, of whatever the link resolves to. */
export function linkKey(from: string, { target }: Pick<Link, 'target'>): string {
  return tailKey(pathKey(isRelative(target) ? joinTarget(folderOf(from), target) : target.replace(/\/$/, '')));
}
