// git pairs renames by what it stores. For an encrypted file, its rules are applied to the plain text instead.
import { type Change, isRegularFile, type TreeEntry } from '../../../core/git/changes.js';
import { mayEncrypt } from '../../../core/git/rules.js';
import type { Converter, ScratchTree } from '../../../core/git/scratch-tree.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { diskPath, isNotePath, nameOf } from '../../../core/vault/paths.js';
import type { Side } from './tree.js';

const MAX_CANDIDATES = 500;
/** As git's own: half of the text. */
const LEAST_LIKENESS = 0.5;

/** Only a note that the other side touched too is looked at, since the pairing of any other changes nothing. */
export async function pairedByPlainText(
  { config }: Converter,
  baseTree: ScratchTree,
  side: Side,
  others: readonly Change[],
): Promise<Side> {
  const touched = new Set(others.map(({ path, from = path }) => from));
  const originOf = ({ path, from = path }: Change): string => from;
  const gone = side.changes.filter(
    (one) => isRegularFile(one.before) && (one.from || !one.after) && touched.has(originOf(one)),
  );
  if (gone.length === 0) return side;
  const added = side.changes
    .filter(({ path, before, after }) => !before && isRegularFile(after) && isNotePath(path))
    .slice(0, MAX_CANDIDATES);
  const origins = gone.map((change): [string, TreeEntry] => [originOf(change), change.before as TreeEntry]);
  const targets = added.map(({ path, after }): [string, TreeEntry] => [path, after as TreeEntry]);
  const [oldFilters, newFilters] = await Promise.all([
    baseTree.filters(origins.map(([path]) => path)),
    side.tree.filters(targets.map(([path]) => path)),
  ]);
  if (![...oldFilters.values(), ...newFilters.values()].some(mayEncrypt)) return side;
  const [old, arrived] = await Promise.all([
    textsOf(baseTree, origins, oldFilters),
    textsOf(side.tree, targets, newFilters),
  ]);
  const replacements = new Map<Change, Change[]>();
  for (const change of gone) {
    const origin = old.get(originOf(change));
    if (change.from && origin === '')
      replacements.set(change, [
        { ...change, path: change.from, from: undefined, after: null },
        { ...change, from: undefined, before: null },
      ]);
    if (change.from || !origin) continue;
    const scored = added.flatMap((one) => {
      const [text, filter] = [arrived.get(one.path), newFilters.get(one.path)];
      if (text === undefined || replacements.has(one) || ![filter, oldFilters.get(change.path)].some(mayEncrypt))
        return [];
      // Without the key, only its name can tell.
      const isSealed = mayEncrypt(filter) && !config.canFilter(filter, 'clean');
      return [{ one, score: isSealed ? Number(nameOf(one.path) === nameOf(change.path)) : likeness(origin, text) }];
    });
    const [best] = scored.filter(({ score }) => score >= LEAST_LIKENESS).sort((a, b) => b.score - a.score);
    if (best) replacements.set(change, []).set(best.one, [{ ...best.one, from: change.path, before: change.before }]);
  }
  return { ...side, changes: side.changes.flatMap((change) => replacements.get(change) ?? [change]) };
}

async function textsOf(
  tree: ScratchTree,
  entries: [string, TreeEntry][],
  filters: ReadonlyMap<string, string>,
): Promise<Map<string, string | undefined>> {
  const wanted = entries.filter(([path]) => isNotePath(path) || mayEncrypt(filters.get(path)));
  const { folder } = await tree.unpack(new Map(wanted));
  return new Map(wanted.map(([path]) => [path, readIfPresent(diskPath(folder, path))?.toString('latin1')]));
}

/** The share of the longer text that stands in lines which both have. */
function likeness(a: string, b: string): number {
  const unmatched = new Map<string, number>();
  for (const line of a.split(/(?<=\n)/)) unmatched.set(line, (unmatched.get(line) ?? 0) + 1);
  let shared = 0;
  for (const line of b.split(/(?<=\n)/)) {
    const left = unmatched.get(line) ?? 0;
    unmatched.set(line, left - 1);
    if (left > 0) shared += line.length;
  }
  return shared / Math.max(a.length, b.length);
}
