// Moves the files on disk from one commit to another. git's own checkout can be killed halfway through a file,
// and can overwrite a save that lands while it runs.

import fs from 'node:fs';
import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import {
  type Change,
  isRegularFile,
  isSubmodule,
  parseRawDiff,
  RAW_DIFF,
  type TreeEntry,
} from '../../core/git/changes.js';
import { whenUnlocked } from '../../core/git/index-lock.js';
import { commitOf, emptyTree, updateIndex } from '../../core/git/objects.js';
import { inVault } from '../../core/git/repository.js';
import { git, nulFields } from '../../core/git/run.js';
import { conflictCopyPath } from '../../core/note/conflict-record.js';
import { removeEmptyFolders } from '../../core/vault/archive.js';
import { readIfPresent, readJsonIfValid, statIfPresent } from '../../core/vault/files.js';
import { type DiskPath, diskPath, folderOf, fromDisk, realPath, type VaultPath } from '../../core/vault/paths.js';
import { createAtomically, removeLeftovers, writeAtomically } from '../../core/vault/write.js';
import { mergeFile } from './merge/file.js';
import { rewriteFile } from './rewrite-file.js';
import type { Workspace } from './workspace.js';

export interface CheckedOut {
  paths: VaultPath[];
  /** Files with an uncommitted edit that clashed with what arrived. */
  conflicts: VaultPath[];
}

const journalSchema = z.object({ from: z.string().nullable(), to: z.string() });

/** Finishes the checkout that a killed sync began. Each step of it can be done twice. */
export async function resumeCheckout(workspace: Workspace): Promise<CheckedOut | null> {
  if (!fs.existsSync(workspace.journal)) return null;
  const journal = journalSchema.safeParse(readJsonIfValid(workspace.journal)).data;
  // If the person has committed since, what was written is part of their commit, and the next merge sees that.
  if (journal && journal.from === (await commitOf(workspace.top, 'HEAD')))
    return checkOut(workspace, journal.from, journal.to);
  fs.rmSync(workspace.journal);
  return null;
}

export async function checkOut(workspace: Workspace, from: string | null, to: string): Promise<CheckedOut> {
  const { top, journal } = workspace;
  const changes = parseRawDiff(await git(top, ['diff-tree', '-r', ...RAW_DIFF, from ?? (await emptyTree(top)), to]));
  const [before, after] = await Promise.all(
    (['before', 'after'] as const).map((side) => unpack(workspace, side, changes)),
  );
  if (fs.existsSync(journal)) {
    for (const folder of new Set(changes.map(({ path }) => folderOf(path)))) removeLeftovers(diskPath(top, folder));
  } else await refuseWorkOutside(workspace, changes);
  writeAtomically(journal, JSON.stringify({ from, to }));

  const conflicts = new Set<VaultPath>();
  // Removals go first, so that a folder can take a file's place.
  for (const change of changes.toSorted((a, b) => Number(a.after !== null) - Number(b.after !== null))) {
    const isClash = updateFile(
      workspace,
      change,
      diskPath(before ?? '', change.path),
      diskPath(after ?? '', change.path),
    );
    if (isClash) conflicts.add(inVault(workspace, change.path) ?? (change.path as VaultPath));
  }
  await updateIndex(
    top,
    changes.map((change) => [change.path, change.after]),
  );
  await whenUnlocked(() => git(top, ['update-ref', '-m', 'cairn sync', 'HEAD', to, from ?? '']));
  fs.rmSync(journal);
  return { paths: changes.flatMap(({ path }) => inVault(workspace, path) ?? []), conflicts: [...conflicts] };
}

/** Has git write one side's files to a scratch folder, with the line ends and filters that this device uses. */
async function unpack(
  { top, scratch }: Workspace,
  side: 'before' | 'after',
  changes: readonly Change[],
): Promise<DiskPath> {
  const folder = scratch(side);
  const index = scratch(`${side}-index`);
  for (const path of [folder, index]) fs.rmSync(path, { recursive: true, force: true });
  const entries = changes.flatMap((change): [string, TreeEntry][] =>
    change[side] ? [[change.path, change[side]]] : [],
  );
  if (entries.length === 0) return folder;
  await updateIndex(top, entries, index);
  await git(top, ['checkout-index', '--all', `--prefix=${folder}/`], { env: { GIT_INDEX_FILE: index } });
  return folder;
}

/** Outside the vault, only files with no work of the person's in them are brought up to date. */
async function refuseWorkOutside({ top, prefix }: Workspace, changes: readonly Change[]): Promise<void> {
  const outside = changes.map(({ path }) => path).filter((path) => !path.startsWith(prefix));
  if (outside.length === 0) return;
  const status = await git(top, ['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all'], {
    env: { GIT_OPTIONAL_LOCKS: '0' },
  });
  const busy = new Set(nulFields(status).map((line) => line.slice(3)));
  const inTheWay = outside.find((path) => busy.has(path));
  if (inTheWay === undefined) return;
  throw new CairnError(
    'conflict',
    `The remote changed ${inTheWay}, which is outside the vault and has changes of yours. Commit or stash them, and sync again.`,
  );
}

/** Returns whether two versions had to be kept. */
function updateFile(workspace: Workspace, change: Change, oldFile: DiskPath, newFile: DiskPath): boolean {
  const { top, prefix } = workspace;
  const { path, before, after } = change;
  const file = diskPath(top, path);
  const folder = diskPath(top, folderOf(path));
  // git has refused to unpack a name such as `.git/config`. And nothing is written through a link.
  if ((after && !statIfPresent(newFile)) || fromDisk(top, file) !== path || isSubmodule(after) || isSubmodule(before))
    return false;
  if (realPath(folder).normalize() !== folder.normalize()) {
    if (!after) return false;
    throw new CairnError('outside-vault', `${path} lies behind a symbolic link here. Remove the link, and sync again.`);
  }
  const onDisk = statIfPresent(file);
  const isOldLink =
    onDisk?.isSymbolicLink() &&
    statIfPresent(oldFile)?.isSymbolicLink() &&
    fs.readlinkSync(file) === fs.readlinkSync(oldFile);
  if (isOldLink) fs.unlinkSync(file);
  else if (onDisk && !onDisk.isFile() && after) fs.renameSync(file, conflictCopyPath(file, after.id));
  else if (onDisk && !onDisk.isFile()) return false;

  let isClash = false;
  const join = (base: Buffer | null, incoming: Buffer | null, mode?: number): void => {
    const change = (current: Buffer | null): Buffer | null => {
      if (current === null || base?.equals(current)) return incoming;
      // Saved since the commit. An edit outlives a deletion, and is merged with an edit.
      if (incoming === null) return current;
      const merged = mergeFile(inVault(workspace, path) ?? (path as VaultPath), base, current, incoming);
      for (const [copy, bytes] of merged.copies)
        createAtomically(diskPath(top, path.startsWith(prefix) ? prefix : '', copy), bytes);
      isClash ||= merged.isConflict;
      return merged.content;
    };
    rewriteFile(file, change, (replaced, late) => join(replaced, late), mode === undefined ? {} : { mode });
  };
  const isLink = after !== null && statIfPresent(newFile)?.isSymbolicLink();
  const mode = isRegularFile(after) && before?.mode !== after.mode ? statIfPresent(newFile)?.mode : undefined;
  join(isRegularFile(before) ? readIfPresent(oldFile) : null, after && !isLink ? fs.readFileSync(newFile) : null, mode);
  if (mode !== undefined) fs.chmodSync(file, mode);
  if (isLink && !statIfPresent(file)) {
    fs.mkdirSync(folder, { recursive: true });
    fs.symlinkSync(fs.readlinkSync(newFile), file);
  }
  if (!after && folderOf(path).length >= prefix.length) removeEmptyFolders(top, folderOf(path));
  return isClash;
}
