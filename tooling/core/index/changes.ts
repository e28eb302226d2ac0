import type fs from 'node:fs';
import { isRecent } from '../clock.js';
import type { Problem } from '../problem.js';
import { statIfPresent } from '../vault/files.js';
import type { IgnoreRules } from '../vault/ignore-rules.js';
import { type DiskPath, isNotePath, type VaultPath } from '../vault/paths.js';
import { listFiles } from '../vault/walk.js';
import type { Database } from './database.js';

export interface KnownFile {
  id: number;
  path: VaultPath;
  stamp: string;
  hash: string | null;
}

/** A file that may differ from what the index holds. */
export interface Candidate {
  path: VaultPath;
  stamp: string;
  size: number;
  modifiedMs: number;
  known: KnownFile | undefined;
}

export interface Changes {
  candidates: Candidate[];
  removed: KnownFile[];
  problems: Problem[];
}

/** The stamp of a file that must be read again, whatever its times say. */
const UNSETTLED = '';

/** Compares the files at or under each of `scopes` with the index, without reading any. */
export function findChanges(root: DiskPath, rules: IgnoreRules, db: Database, scopes: readonly VaultPath[]): Changes {
  const known = new Map<VaultPath, KnownFile>();
  const present = new Set<VaultPath>();
  const problems: Problem[] = [];
  for (const scope of scopes) {
    for (const file of knownFiles(db, scope)) known.set(file.path, file);
    const listing = listFiles(root, rules, scope);
    for (const path of listing.files) present.add(path);
    problems.push(...listing.problems);
  }

  const candidates: Candidate[] = [];
  for (const path of present) {
    const before = known.get(path);
    // Only the name of an attachment is indexed.
    const stats = isNotePath(path) ? statNote(`${root}/${path}`) : null;
    if (stats === undefined) continue;
    known.delete(path);
    const stamp = stats ? stampOf(stats) : 'attachment';
    if (stamp === before?.stamp && stamp !== UNSETTLED) continue;
    candidates.push({ path, stamp, size: stats?.size ?? 0, modifiedMs: stats?.mtimeMs ?? 0, known: before });
  }
  return { candidates, removed: [...known.values()], problems };
}

function statNote(file: string): fs.Stats | null | undefined {
  try {
    return statIfPresent(file);
  } catch {
    // Reading it will fail too, and that is reported with the file's path.
    return null;
  }
}

/**
 * A file changed within the clock's last tick could change again and keep its times. It has no stamp until that
 * tick has passed: two seconds where the file system keeps whole seconds.
 */
function stampOf({ size, mtimeMs, ctimeMs, ino }: fs.Stats): string {
  const tickMs = ctimeMs % 10 === 0 ? 2000 : 50;
  return isRecent(ctimeMs, tickMs) ? UNSETTLED : `${size} ${mtimeMs} ${ctimeMs} ${ino}`;
}

function knownFiles(db: Database, scope: VaultPath): KnownFile[] {
  // One JSON value crosses from SQLite several times faster than as many rows.
  const select = 'SELECT json_group_array(json_array(id, path, stamp, hash)) FROM files';
  const [json = '[]'] =
    scope === ''
      ? db.column<string>(select)
      : db.column<string>(`${select} WHERE path = ? OR (path > ? AND path < ?)`, scope, `${scope}/`, `${scope}0`);
  const rows: [number, VaultPath, string, string | null][] = JSON.parse(json);
  return rows.map(([id, path, stamp, hash]) => ({ id, path, stamp, hash }));
}
