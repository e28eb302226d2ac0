import type { TreeEntry } from './changes.js';
import { whenUnlocked } from './index-lock.js';
import { type GitOptions, git, gitBytes, gitOrNull, nulFields, nulList, tryGit } from './run.js';

export async function blobSizes(cwd: string, ids: readonly string[]): Promise<number[]> {
  if (ids.length === 0) return [];
  const output = await git(cwd, ['cat-file', '--batch-check=%(objectsize)'], { input: `${ids.join('\n')}\n` });
  return output.split('\n').map(Number);
}

/** The contents of many blobs, from one git process. */
export async function readBlobs(cwd: string, ids: readonly string[]): Promise<Buffer[]> {
  if (ids.length === 0) return [];
  const output = await gitBytes(cwd, ['cat-file', '--batch=%(objectsize)'], { input: `${ids.join('\n')}\n` });
  let at = 0;
  return ids.map((id) => {
    const start = output.indexOf(10, at) + 1;
    const size = Number(output.toString('latin1', at, start));
    if (Number.isNaN(size)) throw new Error(`git has no object ${id}`);
    at = start + size + 1;
    return output.subarray(start, start + size);
  });
}

export async function writeBlob(cwd: string, bytes: Buffer): Promise<string> {
  return git(cwd, ['hash-object', '-w', '--no-filters', '--stdin'], { input: bytes });
}

export function emptyTree(cwd: string): Promise<string> {
  return git(cwd, ['hash-object', '-t', 'tree', '--stdin'], { input: '' });
}

/** The commit that a name stands for, or null. */
export function commitOf(cwd: string, name: string): Promise<string | null> {
  return gitOrNull(cwd, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`]);
}

/** A file as a commit holds it, or null. */
export async function fileAt(cwd: string, commit: string, path: string): Promise<Buffer | null> {
  const { code, stdout } = await tryGit(cwd, ['cat-file', 'blob', `${commit}:${path}`]);
  return code === 0 ? stdout : null;
}

/** Every file of a commit, by path. */
export async function listTree(cwd: string, commit: string): Promise<Map<string, TreeEntry>> {
  const lines = nulFields(await git(cwd, ['ls-tree', '-r', '-z', '--full-tree', commit]));
  return new Map(
    lines.map((line) => {
      const [mode = '', , id = ''] = line.split(/\s/, 3);
      return [line.slice(line.indexOf('\t') + 1), { mode, id }];
    }),
  );
}

/** Sets entries of an index, and removes those that are null. With `file`, that index is used instead of the real one. */
export async function updateIndex(
  cwd: string,
  entries: Iterable<[string, TreeEntry | null]>,
  file?: string,
): Promise<void> {
  const all = [...entries];
  if (all.length === 0) return;
  const anyId = all.find(([, entry]) => entry)?.[1]?.id ?? (await emptyTree(cwd));
  // Removals go first, so that a folder can take a file's place.
  const lines = all
    .sort(([, a], [, b]) => Number(a !== null) - Number(b !== null))
    .map(([path, entry]) => `${entry?.mode ?? 0} ${entry?.id ?? '0'.repeat(anyId.length)}\t${path}`);
  const options = file ? ownIndex(file) : {};
  await whenUnlocked(() => git(cwd, ['update-index', '-z', '--index-info'], { ...options, input: nulList(lines) }));
}

/** For a command on an index other than the real one, which must be whole and stand alone. */
export function ownIndex(file: string): GitOptions {
  return {
    env: { GIT_INDEX_FILE: file },
    config: ['core.splitIndex=false', 'core.sparseCheckout=false', 'index.sparse=false'],
  };
}
