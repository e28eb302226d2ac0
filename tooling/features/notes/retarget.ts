import type { LinkGraph } from '../../core/index/link-graph.js';
import { isRelative, pathKey } from '../../core/index/link-keys.js';
import type { Link } from '../../core/note/link.js';
import {
  folderOf,
  isNotePath,
  nameOf,
  pathFrom,
  type VaultPath,
  withoutNoteExtension,
} from '../../core/vault/paths.js';

export type Moves = ReadonlyMap<VaultPath, VaultPath>;

const nameKey = (path: string): string => nameOf(pathKey(path));

/** Makes the function that says how a link must read once `moves` are done. `graph` is the vault before them. */
export function retargeter(
  graph: LinkGraph,
  moves: Moves,
): (from: VaultPath, link: Pick<Link, 'kind' | 'target'>) => string | undefined {
  // When two notes are merged, one moves to where the other is already.
  const arrived = new Set(moves.values());
  const arrivals = new Map<string, number>();
  for (const to of moves.values()) arrivals.set(nameKey(to), (arrivals.get(nameKey(to)) ?? 0) + 1);
  const isUniqueName = (path: VaultPath): boolean => {
    const staying = graph
      .candidates(nameOf(path))
      .filter((other) => !moves.has(other) && !arrived.has(other) && nameKey(other) === nameKey(path));
    return staying.length + (arrivals.get(nameKey(path)) ?? 0) <= 1;
  };

  return (from, link) => {
    const target = graph.resolve(from, link);
    if (target === null) return undefined;
    const newFrom = moves.get(from) ?? from;
    const newTarget = moves.get(target) ?? target;
    const isBare = !link.target.includes('/') && !isRelative(link.target);
    const isByFileName = nameKey(link.target) === nameKey(target);
    // An alias or a title leads to the note wherever it is.
    if (link.kind === 'wiki' && !isByFileName && graph.candidates(link.target).includes(target)) return undefined;
    const spell = (path: string): string =>
      isNotePath(link.target) || (link.kind === 'markdown' && !isByFileName) ? path : withoutNoteExtension(path);

    let spelled: string;
    if (link.kind === 'wiki' && !isRelative(link.target)) {
      const isCaptured = isBare && !isUniqueName(newTarget) && (newFrom !== from || arrivals.has(nameKey(target)));
      if (newTarget === target && !isCaptured) return undefined;
      if (isBare && isUniqueName(newTarget))
        spelled = nameKey(newTarget) === nameKey(target) ? link.target : spell(nameOf(newTarget));
      // A bare name at the top of the vault would lose to a nearer note.
      else spelled = spell(newTarget.includes('/') || !isBare ? newTarget : `/${newTarget}`);
    } else if (link.target.startsWith('/')) {
      if (newTarget === target) return undefined;
      spelled = `/${spell(newTarget)}`;
    } else {
      if (newTarget === target && folderOf(newFrom) === folderOf(from)) return undefined;
      const relative = spell(pathFrom(newFrom, newTarget));
      spelled =
        (link.target.startsWith('./') || link.kind === 'wiki') && !isRelative(relative) ? `./${relative}` : relative;
    }
    return spelled === link.target ? undefined : spelled;
  };
}
