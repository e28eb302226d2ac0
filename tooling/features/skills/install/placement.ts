// Puts one skill or agent into a client's folder, and knows which files there are Cairn's.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { sha256 } from '../../../core/hash.js';
import { readIfPresent, statIfPresent } from '../../../core/vault/files.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { writeAtomically } from '../../../core/vault/write.js';
import { placements, type SkillFile } from '../index.js';

export type Outcome =
  { status: 'installed' | 'updated' | 'removed' | 'unchanged' } | { status: 'refused'; reason: string };

/** With no files it is removed. Nothing changes if one of its files is not Cairn's, or has been edited since.
 * A file that equals one of the vault's `originals` is taken over, since nothing of it can be lost. */
export function place(
  root: DiskPath,
  folder: string,
  item: string,
  files: readonly SkillFile[],
  dryRun: boolean,
  originals: readonly SkillFile[] = [],
): Outcome {
  const state = placements(root);
  const key = `${folder}\n${item}`;
  const before = state.get(key)?.files ?? {};
  const wanted = new Map(files.map((file) => [file.path, file]));
  const paths = [...new Set([...Object.keys(before), ...wanted.keys()])];
  const present = new Map<string, string>();
  for (const path of paths) {
    const file = join(folder, path);
    const link = path
      .split('/')
      .map((_, at, all) => join(folder, ...all.slice(0, at + 1)))
      .slice(1)
      .find((part) => statIfPresent(part)?.isSymbolicLink());
    const bytes = link ? null : readIfPresent(file);
    if (link || (!bytes && statIfPresent(file))) return { status: 'refused', reason: `${link ?? file} is not Cairn's` };
    if (bytes) present.set(path, sha256(bytes));
    const isCopy = bytes && wanted.has(path) && originals.some((original) => original.bytes.equals(bytes));
    if (bytes && !isCopy && !before[path]?.includes(sha256(bytes)))
      return {
        status: 'refused',
        reason: `${file} ${before[path] ? 'has been edited' : "is not Cairn's"}; move it away, and Cairn goes on`,
      };
  }
  const hashOf = (path: string): string | undefined => wanted.get(path) && sha256(wanted.get(path)?.bytes ?? '');
  const changing = paths.filter((path) => present.get(path) !== hashOf(path));
  const record = (hashes: (path: string) => (string | undefined)[]): void => {
    const entries = paths
      .map((path) => [path, hashes(path).filter((hash) => hash !== undefined)] as const)
      .filter(([, known]) => known.length > 0);
    state.set(key, entries.length > 0 ? { folder, item, files: Object.fromEntries(entries) } : undefined);
  };
  if (!dryRun && (changing.length > 0 || files.length === 0 || Object.keys(before).length < paths.length)) {
    record((path) => [present.get(path), hashOf(path)]);
    for (const path of changing) {
      const file = wanted.get(path);
      if (file) writeAtomically(join(folder, path), file.bytes, { mode: file.isExecutable ? 0o755 : 0o644 });
      else removeWithEmptyFolders(folder, path);
    }
    record((path) => [hashOf(path)]);
  }
  return {
    status:
      files.length === 0
        ? 'removed'
        : changing.length === 0
          ? 'unchanged'
          : present.size === 0
            ? 'installed'
            : 'updated',
  };
}

function removeWithEmptyFolders(folder: string, path: string): void {
  fs.rmSync(join(folder, path));
  for (
    let parent = dirname(path);
    parent.includes('/') && fs.readdirSync(join(folder, parent)).length === 0;
    parent = dirname(parent)
  )
    fs.rmdirSync(join(folder, parent));
}
