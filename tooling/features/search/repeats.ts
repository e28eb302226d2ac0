// Which searches the person keeps repeating. A plain log, since opening a database would slow every search.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { foldName } from '../../core/text/fold.js';
import { clip } from '../../core/text/lines.js';
import { vaultStateFile } from '../../core/vault/device-folders.js';
import { readIfPresent } from '../../core/vault/files.js';
import type { DiskPath } from '../../core/vault/paths.js';

/** From this many times, a search is worth saving. */
export const OFTEN = 3;
const KEPT_SEARCHES = 500;
const LONGEST = 200;

const fileOf = (root: DiskPath): DiskPath => vaultStateFile(root, 'searches.log');
export const searchKey = (query: string): string => foldName(clip(query, LONGEST));

function readLog(root: DiskPath): string[] {
  return readIfPresent(fileOf(root))?.toString().split('\n').filter(Boolean) ?? [];
}

/** Returns how often this search has been made lately, this time included. */
export function logSearch(root: DiskPath, query: string): number {
  const key = searchKey(query);
  if (key === '' || query.length > LONGEST) return 0;
  try {
    const log = [...readLog(root), key];
    if (log.length === 1) fs.mkdirSync(dirname(fileOf(root)), { recursive: true, mode: 0o700 });
    if (log.length > 2 * KEPT_SEARCHES) fs.writeFileSync(fileOf(root), `${log.slice(-KEPT_SEARCHES).join('\n')}\n`);
    else fs.appendFileSync(fileOf(root), `${key}\n`, { mode: 0o600 });
    return log.filter((earlier) => earlier === key).length;
  } catch {
    // Searching must work where the device's folder cannot be written.
    return 0;
  }
}

export function repeatedSearches(root: DiskPath): { search: string; times: number }[] {
  const counts = new Map<string, number>();
  for (const key of readLog(root)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return [...counts]
    .flatMap(([search, times]) => (times >= OFTEN ? [{ search, times }] : []))
    .sort((a, b) => b.times - a.times);
}
