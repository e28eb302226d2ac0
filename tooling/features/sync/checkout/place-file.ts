// Puts one file that git has written in place, in one step.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { type Change, isRegularFile, isSubmodule } from '../../../core/git/changes.js';
import { inVault } from '../../../core/git/repository.js';
import { conflictCopyPath } from '../../../core/note/conflict-record.js';
import { removeEmptyFolders } from '../../../core/vault/archive.js';
import { namesIn, readIfPresent, statIfPresent } from '../../../core/vault/files.js';
import { exactPath } from '../../../core/vault/name-bytes.js';
import { type DiskPath, diskPath, folderOf, type VaultPath } from '../../../core/vault/paths.js';
import { createAtomically, makeFolder, rename, temporaryBeside } from '../../../core/vault/write.js';
import { mergeFile } from '../merge/file.js';
import type { Workspace } from '../workspace.js';
import { isLarge, sameContent } from './compare.js';
import { keepHere } from './kept-here.js';
import { rewriteFile } from './rewrite-file.js';

export interface Arrival extends Change {
  /** What the file holds if nobody has touched it, and what it is to hold. */
  base: DiskPath | undefined;
  incoming: DiskPath | undefined;
  /** The person's edits to it are encrypted, or never committed, and the same must hold for a copy of them. */
  isGuarded: boolean;
}

/** The file stays as it is, for the reason in the message. */
export class InTheWay extends Error {}

/** Returns whether two versions had to be kept. */
export function placeFile(workspace: Workspace, arrival: Arrival): boolean {
  const { top, prefix } = workspace;
  const { path, before, after, base, incoming } = arrival;
  const file = diskPath(top, path);
  if (!clearWay(workspace, arrival)) return false;
  const isLink = incoming !== undefined && statIfPresent(incoming)?.isSymbolicLink();
  const content = isLink || isSubmodule(after) ? undefined : incoming;
  const mode =
    content && isRegularFile(after) && before?.mode !== after.mode ? statIfPresent(content)?.mode : undefined;
  const isClash = [file, base, content].some(isLarge)
    ? replaceLarge(file, base, content)
    : joinFile(workspace, arrival, content, mode);
  if (mode !== undefined) fs.chmodSync(exactPath(file), mode);
  if (after && !content) {
    if (statIfPresent(file)) throw new InTheWay('a file of yours has its name; rename yours');
    makeFolder(isLink ? dirname(file) : file);
    if (isLink) fs.symlinkSync(fs.readlinkSync(exactPath(incoming), 'buffer'), exactPath(file));
  }
  if (!after && folderOf(path).length >= prefix.length) removeEmptyFolders(top, folderOf(path));
  return isClash;
}

/** Leaves a plain file or nothing at the path. Returns false when there is nothing more to do. */
function clearWay(workspace: Workspace, { path, before, after, base, incoming }: Arrival): boolean {
  const { top } = workspace;
  // Nothing is written or removed through a link.
  for (let folder = folderOf(path); folder !== ''; folder = folderOf(folder)) {
    if (after && !before && statIfPresent(diskPath(top, folder, '.git'))) {
      // With a tracked file in it, git would take all of it for the vault's own.
      keepHere(workspace, [`${folder}/`]);
      throw new InTheWay(
        `${folder} is a git repository of its own here, and a plain folder there; move yours away, and drop its line from .git/info/exclude`,
      );
    }
    if (statIfPresent(diskPath(top, folder))?.isDirectory() !== false) continue;
    if (after) throw new InTheWay(`${folder} is a file or a link here, and a folder there; rename yours`);
    return false;
  }
  const file = diskPath(top, path);
  const onDisk = statIfPresent(file);
  if (!onDisk || onDisk.isFile()) return true;
  if (onDisk.isDirectory() ? isSubmodule(after) : sameContent(file, incoming)) return false;
  if (onDisk.isDirectory() && namesIn(file).length === 0) fs.rmdirSync(exactPath(file));
  else if (sameContent(file, base)) fs.unlinkSync(exactPath(file));
  else if (after) throw new InTheWay('a folder or a link of yours has its name; rename yours');
  else return false;
  return true;
}

function joinFile(
  workspace: Workspace,
  arrival: Arrival,
  content: DiskPath | undefined,
  mode: number | undefined,
): boolean {
  const { top, prefix, newFolder } = workspace;
  const { path, base, isGuarded } = arrival;
  const inside = inVault(workspace, path);
  let isClash = false;
  const join = (old: Buffer | null, incoming: Buffer | null, options: { mode?: number }): void => {
    const change = (current: Buffer | null): Buffer | null => {
      if (current === null || old?.equals(current)) return incoming;
      // Saved since the commit. An edit outlives a deletion, and is merged with an edit.
      if (incoming === null) return current;
      const merged = mergeFile(inside ?? (path as VaultPath), old, current, incoming, {
        newFolder,
        byGitAlone: !inside,
      });
      // The person's own version stays in place, where whatever held it back goes on holding it.
      const isBeside = merged.copies.size > 0 && (merged.content.equals(incoming) || merged.content.equals(current));
      const copies = isBeside ? new Map([[conflictCopyPath(inside ?? path, incoming), incoming]]) : merged.copies;
      for (const [name, bytes] of copies) {
        const copy = inside ? prefix + name : name;
        if (isGuarded) keepHere(workspace, [copy]);
        createAtomically(diskPath(top, copy), bytes);
      }
      isClash ||= merged.isConflict;
      return isBeside ? current : merged.content;
    };
    rewriteFile(diskPath(top, path), change, (replaced, late) => join(replaced, late, {}), options);
  };
  const read = (file: DiskPath | undefined): Buffer | null =>
    file && statIfPresent(file)?.isFile() ? readIfPresent(file) : null;
  join(read(base), read(content), mode === undefined ? {} : { mode });
  return isClash;
}

function replaceLarge(file: DiskPath, base: DiskPath | undefined, content: DiskPath | undefined): false {
  if (sameContent(file, content)) return false;
  const temporary = temporaryBeside(file);
  try {
    if (content) {
      makeFolder(dirname(file));
      fs.copyFileSync(exactPath(content), exactPath(temporary), fs.constants.COPYFILE_FICLONE);
    }
    const isUntouched = !statIfPresent(file) || sameContent(file, base);
    if (content && !isUntouched) throw new InTheWay('it has changes of yours, and is too large to merge; rename yours');
    if (content) rename(temporary, file);
    else if (isUntouched) fs.rmSync(exactPath(file), { force: true });
    return false;
  } finally {
    fs.rmSync(exactPath(temporary), { force: true });
  }
}
