import fs from 'node:fs';
import { codeOf, isMissingFile } from '../errors.js';
import { exactPath } from './name-bytes.js';

/** A file's bytes, or null when there is no such file. */
export function readIfPresent(file: string): Buffer | null {
  try {
    return fs.readFileSync(exactPath(file));
  } catch (error) {
    if (isMissingFile(error) || codeOf(error) === 'EISDIR') return null;
    throw error;
  }
}

/** A file of Cairn's own state. Null when it is missing or damaged, since all of it can be made again. */
export function readJsonIfValid(file: string): unknown {
  try {
    return JSON.parse(fs.readFileSync(file, 'utf8'));
  } catch {
    return null;
  }
}

/** Does not follow a symbolic link. */
export function statIfPresent(file: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(exactPath(file), { throwIfNoEntry: false });
  } catch (error) {
    if (isMissingFile(error)) return undefined;
    throw error;
  }
}

/** The names in a folder, in order. What is no folder has none, and neither has a link to one. */
export const namesIn = (folder: string): string[] =>
  statIfPresent(folder)?.isDirectory() ? fs.readdirSync(exactPath(folder)).sort() : [];
