// For text that is mixed with other text, or leaves for another vault. No rule can follow it there, so Cairn refuses.
import { CairnError } from '../errors.js';
import { GitConfig } from '../git/config.js';
import { findRepository, type Repository } from '../git/repository.js';
import { filtersOf, mayEncrypt } from '../git/rules.js';
import { type DiskPath, diskPath, fromDisk, realPath } from '../vault/paths.js';
import { keptOut, overlooked } from './ignored.js';

interface Exposure {
  /** Files of the vault. */
  sources: readonly string[];
  /** The file that gets their text. */
  target: DiskPath;
  /** What the person can do instead. */
  advice: string;
}

async function refuseIn(root: DiskPath, there: Repository, { sources, target, advice }: Exposure): Promise<void> {
  const [untracked, unseen, filters] = await Promise.all([
    keptOut(root, sources),
    overlooked(root),
    filtersOf(root, sources),
  ]);
  const ignored = new Set([...untracked.keys(), ...unseen]);
  const hidden = sources.filter((path) => ignored.has(path) || mayEncrypt(filters.get(path)));
  const path = fromDisk(there.top, target) ?? '';
  if (hidden.length === 0 || (await keptOut(there.top, [path])).has(path)) return;
  const filter = (await filtersOf(there.top, [path])).get(path);
  const runs = filter !== undefined && (await GitConfig.read(there.top)).canFilter(filter, 'clean');
  const exposed = hidden.find((source) => ignored.has(source) || !runs || filters.get(source) !== filter);
  if (exposed === undefined) return;
  const state = ignored.has(exposed) ? 'ignored by git' : 'encrypted';
  const name = fromDisk(root, target) ?? target;
  throw new CairnError('blocked', `${exposed} is ${state}, and its text would not be in ${name}. ${advice}`);
}

/** Refuses to let ignored or encrypted text into a file that the vault's own repository would push as it is. */
export async function refuseExposure(root: DiskPath, exposure: Exposure): Promise<void> {
  const target = realPath(exposure.target);
  const repository = findRepository(root);
  if (repository && fromDisk(repository.top, target)) await refuseIn(root, repository, { ...exposure, target });
}

/** The same for a file of another vault. */
export async function refuseExposureIn(root: DiskPath, other: DiskPath, exposure: Exposure): Promise<void> {
  const there = findRepository(other);
  if (there && findRepository(root)) await refuseIn(root, there, exposure);
}

export const ELSEWHERE = 'Give --out a place outside the repository, or one that git ignores.';

/** The same for a folder that a command fills. Only a rule for all of it can be relied on. */
export function refuseExposureUnder(root: DiskPath, sources: readonly string[], folder: DiskPath): Promise<void> {
  return refuseExposure(root, { sources, target: diskPath(folder, '*'), advice: ELSEWHERE });
}

/** The first of these files that one work tree ignores or encrypts, and that another of the same repository would not. */
export async function firstExposedIn(top: string, twin: string, paths: readonly string[]): Promise<string | undefined> {
  const [ignored, here, there] = await Promise.all([
    keptOut(top, paths),
    filtersOf(top, paths),
    filtersOf(twin, paths),
  ]);
  return paths.find((path) => ignored.has(path) || (mayEncrypt(here.get(path)) && here.get(path) !== there.get(path)));
}
