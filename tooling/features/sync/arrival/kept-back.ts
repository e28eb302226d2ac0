import { isRegularFile, type TreeEntry } from '../../../core/git/changes.js';
import { listTree } from '../../../core/git/objects.js';
import { IGNORE_FILE } from '../../../core/git/rules.js';
import { ScratchTree } from '../../../core/git/scratch-tree.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { ARCHIVE_FOLDER, diskPath } from '../../../core/vault/paths.js';
import { createAtomically, writeAtomically } from '../../../core/vault/write.js';
import { someOf } from '../some-of.js';
import type { Workspace } from '../workspace.js';

/** Writes files of a commit to a folder of the archive that ignores itself. Returns what to tell the person. */
export async function keepBack(
  workspace: Workspace,
  commit: string,
  paths: readonly string[],
  why: string,
): Promise<string[]> {
  if (paths.length === 0) return [];
  const { top, prefix } = workspace;
  const place = `${ARCHIVE_FOLDER}/kept-back/${commit.slice(0, 10)}`;
  const tree = await listTree(top, commit);
  const entries = paths.flatMap((path): [string, TreeEntry][] => {
    const entry = tree.get(path);
    return isRegularFile(entry) ? [[path, entry]] : [];
  });
  const { folder } = await (await ScratchTree.of(workspace, commit)).unpack(new Map(entries));
  writeAtomically(diskPath(top, prefix, place, IGNORE_FILE), '*\n');
  for (const [path] of entries) {
    const bytes = readIfPresent(diskPath(folder, path));
    // A rule file among them must not undo that.
    const name = (path.startsWith(prefix) ? path.slice(prefix.length) : path).replace(/(?<=^|\/)\./g, '_');
    if (bytes) createAtomically(diskPath(top, prefix, place, name), bytes);
  }
  return [
    `Your changes to ${someOf(paths)} ${why}, so they were not pushed. Your versions are in ${place}, which git ignores.`,
  ];
}
