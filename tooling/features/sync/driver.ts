import fs from 'node:fs';
import { dirname } from 'node:path';
import { withConverter } from '../../core/git/checked-out.js';
import { commitOf, readBlobs, writeBlob } from '../../core/git/objects.js';
import { requireRepository } from '../../core/git/repository.js';
import { ScratchTree } from '../../core/git/scratch-tree.js';
import { diskPath, foldersUpFrom, fromDisk, isNotePath, SETTINGS_FILE, toDisk } from '../../core/vault/paths.js';
import { mergeByGit } from './merge/git-merge.js';
import { type Version, VersionMerge } from './merge/versions.js';

export interface DriverFiles {
  base: string;
  /** git takes the result from this file. */
  ours: string;
  theirs: string;
  /** The merged file's own path, from the top of the repository, which is the working folder. */
  path: string;
}

/** `kept-both` is a note that holds both versions. After `conflict`, git's own merge writes its markers. */
export type DriverResult = 'merged' | 'kept-both' | 'conflict';

/** What git runs for a file that both sides changed. It hands over the stored forms, and expects one back. */
export function runMergeDriver({ base, ours, theirs, path }: DriverFiles): Promise<DriverResult> {
  const top = diskPath('.');
  const folders = foldersUpFrom(diskPath(dirname(path))).filter((folder) => fromDisk(top, folder) !== null);
  const root = folders.find((folder) => fs.existsSync(toDisk(folder, SETTINGS_FILE))) ?? top;
  return withConverter(requireRepository(root), async (converter) => {
    // During a merge, git names the arriving commit in a variable of this form.
    const arriving = Object.keys(process.env)
      .find((name) => /^GITHEAD_[\da-f]+$/.test(name))
      ?.slice(8);
    const here = await ScratchTree.of(converter, await commitOf(top, 'HEAD'));
    const there = arriving ? await ScratchTree.of(converter, arriving) : here;
    const versionOf = async (file: string, tree: ScratchTree): Promise<Version> => ({
      path,
      tree,
      entry: { mode: '100644', id: await writeBlob(top, fs.readFileSync(file)) },
    });
    const [old, a, b] = await Promise.all([versionOf(base, here), versionOf(ours, here), versionOf(theirs, there)]);
    const merge = new VersionMerge(converter, here);
    const [x, y] = await Promise.all([a, b].map((version) => merge.storedForm(version)));
    const merged =
      x?.filter === y?.filter ? await merge.merge(path, fs.statSync(base).size > 0 ? old : null, a, b) : null;
    // A driver cannot add a file to the merge, so a version that needs one of its own would be dropped.
    if (merged && merged.copies.size === 0 && (!merged.isConflict || isNotePath(path))) {
      fs.writeFileSync(ours, (await readBlobs(top, [merged.entry.id]))[0] ?? '');
      return merged.isConflict ? 'kept-both' : 'merged';
    }
    // With no ancestor, git's merge cannot come to the clean result that was just found wanting.
    const [ancestor, first, second] = [base, ours, theirs].map((file) => fs.readFileSync(file)) as [
      Buffer,
      Buffer,
      Buffer,
    ];
    if (mergeByGit([ancestor, first, second], converter.newFolder)) fs.writeFileSync(base, '');
    return 'conflict';
  });
}
