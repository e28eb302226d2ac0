// What an arriving change would take from this device.

import { addTo } from '../../../core/collections.js';
import { isRegularFile, parseRawDiff, RAW_DIFF, sameEntry } from '../../../core/git/changes.js';
import { listTree, writeBlob } from '../../../core/git/objects.js';
import { diffWithRenames } from '../../../core/git/renames.js';
import { inVault } from '../../../core/git/repository.js';
import { ATTRIBUTES_FILE, mayEncrypt } from '../../../core/git/rules.js';
import { git } from '../../../core/git/run.js';
import { ScratchTree } from '../../../core/git/scratch-tree.js';
import { plural } from '../../../core/text/lines.js';
import { diskPath, nameOf } from '../../../core/vault/paths.js';
import { isStoredAs } from '../checkout/compare.js';
import { makeCommit, treeWith } from '../commits.js';
import { someOf } from '../some-of.js';
import type { Workspace } from '../workspace.js';

export interface Loss {
  /** Completes "A change from origin …". */
  what: string;
  /** The files to take from the old commit, to undo it. */
  paths: string[];
  /** It cannot be undone once it has had its effect, so even a person at the terminal must choose first. */
  needsChoice: boolean;
}

/** A large part is a quarter of the vault's files, but no fewer than the first number, and no more than the second. */
const LARGE = { least: 5, most: 200, share: 0.25 };

export async function lossesBetween(workspace: Workspace, ours: string, merged: string): Promise<Loss[]> {
  const { top } = workspace;
  const changes = parseRawDiff(await git(top, ['diff-tree', '-r', ...RAW_DIFF, ours, merged]));
  const attributes = changes.map(({ path }) => path).filter((path) => nameOf(path) === ATTRIBUTES_FILE);
  const found = await Promise.all([
    changes.length >= LARGE.least ? largeDeletion(workspace, ours, merged) : null,
    attributes.length > 0 ? lostEncryption(workspace, ours, merged, attributes) : null,
  ]);
  return found.filter((loss) => loss !== null);
}

/** A file that was emptied counts. An editor's own hidden files do not. */
async function largeDeletion(workspace: Workspace, ours: string, merged: string): Promise<Loss | null> {
  const { top, prefix } = workspace;
  const isShown = (path: string): boolean => !/(?:^|\/)\./.test(inVault(workspace, path) ?? '.');
  const [changes, empty] = await Promise.all([
    diffWithRenames(top, ['diff-tree', '-r'], ours, merged),
    writeBlob(top, Buffer.alloc(0)),
  ]);
  // git sees no move into an encrypted folder, so a name that turns up elsewhere counts as one.
  const arrivals = new Map<string, string[]>();
  for (const { path } of changes.filter(({ before }) => !before)) addTo(arrivals, nameOf(path), path);
  const gone = changes
    .filter(
      ({ path, before, after }) =>
        path.startsWith(prefix) && before && before.id !== empty && (!after || after.id === empty),
    )
    .filter(({ path, after }) => after || !arrivals.get(nameOf(path))?.pop())
    .map(({ path }) => path);
  const shown = gone.filter(isShown).map((path) => path.slice(prefix.length));
  if (shown.length < LARGE.least) return null;
  const total = [...(await listTree(top, ours)).keys()].filter(isShown).length;
  if (shown.length < Math.min(LARGE.most, total * LARGE.share)) return null;
  return {
    what: `deletes ${shown.length} of the vault's ${plural(total, 'file')}: ${byFolder(shown)}`,
    paths: gone,
    needsChoice: false,
  };
}

function byFolder(paths: readonly string[]): string {
  const groups = new Map<string, string[]>();
  for (const path of paths) addTo(groups, /^[^/]*\/?/.exec(path)?.[0] ?? path, path);
  const largestFirst = [...groups].sort(([, a], [, b]) => b.length - a.length);
  return someOf(
    largestFirst.map(([folder, [first = '', ...rest]]) =>
      rest.length > 0 ? `${rest.length + 1} in ${folder}` : first,
    ),
  );
}

/** With its rule gone, a file that is still stored encrypted would be pushed in the clear at its next commit. */
export async function lostEncryption(
  workspace: Workspace,
  ours: string,
  merged: string,
  attributes: string[],
): Promise<Loss | null> {
  const { top, prefix, config } = workspace;
  const [before, after] = await Promise.all([listTree(top, ours), listTree(top, merged)]);
  const unchanged = [...before]
    .filter(
      ([path, entry]) => path.startsWith(prefix) && isRegularFile(entry) && sameEntry(entry, after.get(path) ?? null),
    )
    .map(([path]) => path);
  const [old, current] = await Promise.all(
    [ours, merged].map(async (commit) => (await ScratchTree.of(workspace, commit)).filters(unchanged)),
  );
  const exposed = [...(old ?? [])]
    .filter(
      ([path, filter]) => mayEncrypt(filter) && config.canFilter(filter, 'smudge') && !mayEncrypt(current?.get(path)),
    )
    .filter(([path]) => !isStoredAs(diskPath(top, path), before.get(path)?.id ?? ''))
    .map(([path]) => path.slice(prefix.length));
  if (exposed.length === 0) return null;
  const what = `takes the filter off ${byFolder(exposed)}, which this device would then push in the clear`;
  const deleted = [...before.keys()].filter((path) => path.startsWith(prefix) && !after.has(path));
  const filters = await (await ScratchTree.of(workspace, ours)).filters(deleted);
  return {
    what,
    paths: [...attributes, ...deleted.filter((path) => mayEncrypt(filters.get(path)))],
    needsChoice: true,
  };
}

/** A commit on `tip` that has these files as `before` had them. A note that has been written anew since is left alone. */
export async function withFilesBack(
  workspace: Workspace,
  tip: string,
  before: string,
  paths: readonly string[],
): Promise<string> {
  const { top } = workspace;
  const [old, current, empty] = await Promise.all([
    listTree(top, before),
    listTree(top, tip),
    writeBlob(top, Buffer.alloc(0)),
  ]);
  const differing = paths.filter((path) => !sameEntry(old.get(path) ?? null, current.get(path) ?? null));
  const missing = differing.filter(
    (path) => nameOf(path) === ATTRIBUTES_FILE || (current.get(path)?.id ?? empty) === empty,
  );
  if (missing.length === 0) return tip;
  const tree = await treeWith(workspace, tip, new Map(missing.map((path) => [path, old.get(path) ?? null])));
  return makeCommit(workspace, tree, [tip], `Put back ${plural(missing.length, 'file')}`);
}
