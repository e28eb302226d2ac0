import { codeOf, isDiskUnwritable, messageOf } from '../../../core/errors.js';
import { type Change, isSubmodule, type TreeEntry } from '../../../core/git/changes.js';
import { ignoredAmong, isRuleFile } from '../../../core/git/rules.js';
import type { ScratchTree } from '../../../core/git/scratch-tree.js';
import { diskPath } from '../../../core/vault/paths.js';
import type { Workspace } from '../workspace.js';
import { basesOf } from './bases.js';
import { sameContent, statIfReadable } from './compare.js';
import { outsideSparseFolders } from './index-flags.js';
import { keepHere, keptHere } from './kept-here.js';
import { type Arrival, InTheWay, placeFile } from './place-file.js';

export interface Updated {
  /** Files with an uncommitted edit that clashed with what arrived. */
  conflicts: string[];
  /** Files that stay as they were, and why. */
  apart: Map<string, string>;
  /** Files that a sparse clone leaves out. */
  outside: Set<string>;
}

const IGNORED_HERE =
  'another device shares a file of this name, and yours is ignored, so it stays here; to get theirs, give yours another ignored name';

/** Brings files on disk from one version to the next. `flagged` are those whose edits the person has hidden from git. */
export async function updateFiles(
  workspace: Workspace,
  changes: readonly Change[],
  [old, arriving]: readonly [ScratchTree, ScratchTree],
  flagged: ReadonlySet<string>,
): Promise<Updated> {
  const { top } = workspace;
  const isOnDisk = (path: string): boolean => statIfReadable(diskPath(top, path)) !== undefined;
  const outside = await outsideSparseFolders(
    workspace,
    changes.filter(({ path, after }) => after && !isOnDisk(path)).map(({ path }) => path),
  );
  const wanted = changes.filter(({ path }) => !outside.has(path));
  const entries = wanted.flatMap(({ path, after }): [string, TreeEntry][] =>
    after && !isSubmodule(after) ? [[path, after]] : [],
  );
  const present = wanted.map(({ path }) => path).filter(isOnDisk);
  const [bases, unpacked, filters, ignored] = await Promise.all([
    basesOf(workspace, wanted, old),
    arriving.unpack(new Map(entries)),
    Promise.all([old, arriving].map((tree) => tree.filters(present))),
    ignoredStrangers(workspace, wanted),
  ]);

  const result: Updated = { conflicts: [], apart: new Map(), outside };
  for (const change of wanted.toSorted((a, b) => turnOf(a) - turnOf(b))) {
    const { path, after } = change;
    const arrival: Arrival = {
      ...change,
      base: bases.files.get(path),
      incoming: after && !isSubmodule(after) ? diskPath(unpacked.folder, path) : undefined,
      isGuarded: flagged.has(path) || filters.some((found) => found.has(path)),
    };
    try {
      const failure = unpacked.failures.get(path) ?? bases.failures.get(path);
      if (failure !== undefined) throw new InTheWay(`git cannot check out the version that arrived (${failure})`);
      if (ignored.has(path) && !sameContent(diskPath(top, path), arrival.incoming)) throw new InTheWay(IGNORED_HERE);
      if (placeFile(workspace, arrival)) result.conflicts.push(path);
      // Once it is not tracked, nothing else would keep its edits from being committed.
      if (!after && flagged.has(path) && isOnDisk(path)) keepHere(workspace, [path]);
    } catch (error) {
      const isSystem = /^E[A-Z]+$/.test(codeOf(error) ?? '') && !isDiskUnwritable(error);
      if (!isSystem && !(error instanceof InTheWay)) throw error;
      result.apart.set(
        path,
        isSystem ? `the version that arrived cannot be written here (${codeOf(error)})` : messageOf(error),
      );
    }
  }
  return result;
}

/** Removals go first, so that a folder can take a file's place. A rule goes before the files that it protects. */
const turnOf = ({ path, after }: Change): number => (after === null ? 0 : isRuleFile(path) ? 1 : 2);

/** The arriving files whose names this device uses for ignored ones. git would overwrite those. */
async function ignoredStrangers(workspace: Workspace, changes: readonly Change[]): Promise<Set<string>> {
  const { top } = workspace;
  const isBehindLink = (path: string): boolean =>
    [...path.matchAll(/\//g)].some(({ index }) =>
      statIfReadable(diskPath(top, path.slice(0, index)))?.isSymbolicLink(),
    );
  const paths = changes
    .filter(
      ({ path, before, after }) =>
        !before && after && statIfReadable(diskPath(top, path))?.isFile() && !isBehindLink(path),
    )
    .map(({ path }) => path);
  const ignored = await ignoredAmong(top, paths);
  return new Set([...ignored.keys(), ...paths.filter(keptHere(workspace))]);
}
