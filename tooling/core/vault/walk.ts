import fs from 'node:fs';
import { codeOf, isMissingFile } from '../errors.js';
import type { Problem } from '../problem.js';
import { statIfPresent } from './files.js';
import type { IgnoreRules } from './ignore-rules.js';
import { childOf, type DiskPath, folderOf, realPath, toDisk, type VaultPath } from './paths.js';

export interface Listing {
  files: VaultPath[];
  /** Folders and names that could not be read. */
  problems: Problem[];
}

/** Lists the vault's files at or under `start`. Symbolic links are never followed. */
export function listFiles(root: DiskPath, rules: IgnoreRules, start = '' as VaultPath): Listing {
  const listing: Listing = { files: [], problems: [] };
  const skip = (path: VaultPath, reason: string): void => {
    listing.problems.push({ path, line: 1, rule: 'unreadable', severity: 'warning', message: `skipped: ${reason}` });
  };

  const descend = (folder: VaultPath): void => {
    let entries: fs.Dirent[];
    try {
      entries = fs.readdirSync(`${root}/${folder}`, { withFileTypes: true });
    } catch (error) {
      if (folder === '') throw error;
      if (!isMissingFile(error)) skip(folder, `the folder cannot be read (${codeOf(error)})`);
      return;
    }
    const hasRules = entries.some((entry) => entry.name === '.gitignore' && entry.isFile());
    rules.layersOf(folder, hasRules);
    for (const entry of entries) {
      const path = childOf(folder, entry.name);
      if (rules.ignoresEntry(path, entry.isDirectory())) continue;
      if (entry.name.includes('\ufffd') && !statIfPresent(toDisk(root, path)))
        skip(path, 'the name is not valid UTF-8');
      else if (entry.isDirectory()) descend(path);
      else if (entry.isFile()) listing.files.push(path);
    }
  };

  const stats = statIfPresent(toDisk(root, start));
  if (start === '') descend(start);
  else if (!stats || rules.ignores(start, stats.isDirectory()) || isBehindLink(root, start)) return listing;
  else if (stats.isDirectory()) descend(start);
  else if (stats.isFile()) listing.files.push(start);
  return listing;
}

function isBehindLink(root: DiskPath, path: VaultPath): boolean {
  const folder = toDisk(root, folderOf(path));
  return realPath(folder).normalize() !== folder.normalize();
}
