// Old versions as the person wrote them: decrypted, fetched from Git LFS, and with this device's line ends.

import fs from 'node:fs';
import os from 'node:os';
import { CairnError } from '../errors.js';
import { exactPath } from '../vault/name-bytes.js';
import { type DiskPath, diskPath } from '../vault/paths.js';
import { isRegularFile, isSubmodule, type TreeEntry } from './changes.js';
import { GitConfig } from './config.js';
import { isCiphertext } from './git-crypt.js';
import { parsePointer } from './lfs.js';
import { commitOf, fileAt, listTree, readBlobs } from './objects.js';
import type { Repository } from './repository.js';
import { type Converter, ScratchTree } from './scratch-tree.js';

export interface CheckedOut {
  entry: TreeEntry;
  bytes: Buffer;
  /** The filter that it was stored through. */
  filter?: string;
}

/** For each path, the file or why this device cannot read it. */
export type CheckedOutFiles = Map<string, CheckedOut | CairnError>;

/** Makes numbered folders in one. */
export function foldersIn(parent: DiskPath): () => DiskPath {
  let count = 0;
  return () => {
    const folder = diskPath(parent, String(++count));
    fs.mkdirSync(folder);
    return folder;
  };
}

/** For work outside a sync. The folder is private, since it may hold decrypted text. */
export async function withConverter<T>(repository: Repository, work: (converter: Converter) => Promise<T>): Promise<T> {
  const folder = diskPath(fs.mkdtempSync(diskPath(os.tmpdir(), 'cairn-')));
  try {
    return await work({
      ...repository,
      config: await GitConfig.read(repository.top),
      env: {},
      newFolder: foldersIn(folder),
    });
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** Why these bytes, which git gave for a file, are still its stored form. */
function whySealed(bytes: Buffer, filter: string | undefined, config: GitConfig): string | undefined {
  if (isCiphertext(bytes))
    return filter ? 'it is encrypted. Run `git-crypt unlock` first' : 'it is encrypted, and no attribute says how';
  if (parsePointer(bytes)) return 'it is kept in Git LFS. Run `git lfs install` and `git lfs fetch --all` first';
  // The two forms above can be told by sight. Any other filter's cannot.
  if (filter === undefined || /^(?:lfs$|git-crypt)/.test(filter)) return undefined;
  const isSetUp = config.canFilter(filter, 'smudge') || config.canFilter(filter, 'clean');
  return isSetUp ? undefined : `it is stored through git's filter "${filter}", which is not set up on this device`;
}

/** Has git convert regular files in one batch. */
export async function checkOut(
  tree: ScratchTree,
  config: GitConfig,
  entries: ReadonlyMap<string, TreeEntry>,
): Promise<CheckedOutFiles> {
  const [filters, { folder, failures }] = await Promise.all([tree.filters([...entries.keys()]), tree.unpack(entries)]);
  const files: CheckedOutFiles = new Map();
  for (const [path, entry] of entries) {
    const filter = filters.get(path);
    const bytes = failures.has(path) ? Buffer.alloc(0) : fs.readFileSync(exactPath(diskPath(folder, path)));
    const reason = failures.get(path) ?? whySealed(bytes, filter, config);
    const message = `The stored version of ${path} cannot be read: ${reason?.replace(/\.$/, '')}.`;
    files.set(path, reason === undefined ? { entry, bytes, filter } : new CairnError('unreadable', message));
  }
  fs.rmSync(folder, { recursive: true, force: true });
  return files;
}

/** Those of `paths` that a commit or a tree has, converted by its own attributes. A link reads as its target. */
export async function filesAt(
  repository: Repository,
  tree: string,
  paths: readonly string[],
): Promise<CheckedOutFiles> {
  const wanted = new Set(paths);
  const all = wanted.size > 0 ? [...(await listTree(repository.top, tree))] : [];
  const entries = all.filter(([path, entry]) => wanted.has(path) && !isSubmodule(entry));
  if (entries.length === 0) return new Map();
  const regular = new Map(entries.filter(([, entry]) => isRegularFile(entry)));
  const files = await withConverter(repository, async (converter) =>
    checkOut(await ScratchTree.of(converter, tree), converter.config, regular),
  );
  const links = entries.filter(([path]) => !regular.has(path));
  const targets = await readBlobs(
    repository.top,
    links.map(([, { id }]) => id),
  );
  for (const [at, [path, entry]] of links.entries()) files.set(path, { entry, bytes: targets[at] ?? Buffer.alloc(0) });
  return files;
}

/** One file of a commit, or null. It fails rather than give ciphertext or a pointer. */
export async function checkedOutAt(repository: Repository, tree: string, path: string): Promise<CheckedOut | null> {
  const file = (await filesAt(repository, tree, [path])).get(path) ?? null;
  if (file instanceof CairnError) throw file;
  return file;
}

export function sameButForLineEnds(a: Buffer, b: Buffer): boolean {
  const withLineFeeds = (bytes: Buffer): string => bytes.toString('latin1').replaceAll('\r\n', '\n');
  return a.equals(b) || (!a.includes(0) && withLineFeeds(a) === withLineFeeds(b));
}

/** Whether the last commit could give these bytes back. A version that cannot be read here does not count. */
export async function isCommitted(repository: Repository, path: string, bytes: Buffer): Promise<boolean> {
  if ((await fileAt(repository.top, 'HEAD', path))?.equals(bytes)) return true;
  const head = await commitOf(repository.top, 'HEAD');
  const file = head && (await filesAt(repository, head, [path])).get(path);
  return !!file && !(file instanceof CairnError) && sameButForLineEnds(file.bytes, bytes);
}
