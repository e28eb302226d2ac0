// For each file that is about to change, what it holds if the person has not touched it.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { type Change, isRegularFile, isSubmodule, type TreeEntry } from '../../../core/git/changes.js';
import { isRuleFile } from '../../../core/git/rules.js';
import type { ScratchTree } from '../../../core/git/scratch-tree.js';
import { exactPath } from '../../../core/vault/name-bytes.js';
import { type DiskPath, diskPath } from '../../../core/vault/paths.js';
import { makeFolder } from '../../../core/vault/write.js';
import type { Workspace } from '../workspace.js';
import { isStoredAs, statIfReadable } from './compare.js';

export interface Bases {
  files: Map<string, DiskPath>;
  failures: Map<string, string>;
}

/**
 * A file that git would store as the old version is its own base, though its line ends or a filter may make it differ
 * from a fresh checkout. It is copied first, so that a save which comes later shows as an edit.
 */
export async function basesOf(workspace: Workspace, changes: readonly Change[], old: ScratchTree): Promise<Bases> {
  const copies = workspace.newFolder();
  const files = new Map<string, DiskPath>();
  const doubtful = new Map<string, TreeEntry>();
  const edited = new Map<string, TreeEntry>();
  for (const { path, before } of changes) {
    const file = diskPath(workspace.top, path);
    if (!before || isSubmodule(before) || !statIfReadable(file)) continue;
    const copy = diskPath(copies, path);
    // A rule file among the copies would take the place of the old one.
    if (!isRegularFile(before) || isRuleFile(path) || !tryCopy(file, copy)) edited.set(path, before);
    else if (isStoredAs(copy, before.id)) files.set(path, copy);
    else doubtful.set(path, before);
  }
  const stored = await old.pack(copies, doubtful, '--info-only').catch(() => new Map<string, TreeEntry>());
  for (const [path, before] of doubtful) {
    if (stored.get(path)?.id === before.id) files.set(path, diskPath(copies, path));
    else edited.set(path, before);
  }
  const { folder, failures } = await old.unpack(edited);
  for (const path of edited.keys()) files.set(path, diskPath(folder, path));
  return { files, failures };
}

function tryCopy(file: string, copy: string): boolean {
  if (!statIfReadable(file)?.isFile()) return false;
  try {
    makeFolder(dirname(copy));
    fs.copyFileSync(exactPath(file), exactPath(copy), fs.constants.COPYFILE_FICLONE);
    return true;
  } catch {
    return false;
  }
}
