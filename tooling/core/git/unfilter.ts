// Reads filtered files from many commits at once. Commits that share their attributes share the work.
import { addTo } from '../collections.js';
import { CairnError } from '../errors.js';
import { childOf, folderOf } from '../vault/paths.js';
import type { TreeEntry } from './changes.js';
import { checkOut, withConverter } from './checked-out.js';
import type { Repository } from './repository.js';
import { ATTRIBUTES_FILE, mayEncrypt } from './rules.js';
import { git } from './run.js';
import { ScratchTree } from './scratch-tree.js';

export interface StoredVersion {
  path: string;
  entry: TreeEntry;
  /** The commit whose attributes apply, or `:0` for the index. */
  revision: string;
}

interface Options {
  /** Without this, every filtered version reads as null. */
  runsFilters: boolean;
  /** An attributes file among these is new or gone, so its copy on disk says nothing of a commit that lacks it. */
  changedPaths: ReadonlySet<string>;
}

type RuleFiles = [path: string, entry: TreeEntry | null][];

function attributesFilesAbove(path: string): string[] {
  const folder = folderOf(path);
  // git is asked a line at a time.
  const own = /[\r\n]/.test(folder) ? [] : [childOf(folder, ATTRIBUTES_FILE)];
  return folder === '' ? own : [...own, ...attributesFilesAbove(folder)];
}

async function byRules(
  top: string,
  versions: readonly StoredVersion[],
  { changedPaths }: Options,
): Promise<[RuleFiles, StoredVersion[]][]> {
  const names = new Set(
    versions.flatMap(({ path, revision }) => attributesFilesAbove(path).map((file) => `${revision}:${file}`)),
  );
  const input = `${[...names].join('\n')}\n`;
  const lines = (await git(top, ['cat-file', '--batch-check=%(objecttype) %(objectname)'], { input })).split('\n');
  const ids = new Map([...names].map((name, at) => [name, /^blob (\w+)$/.exec(lines[at] ?? '')?.[1]]));
  const groups = new Map<string, StoredVersion[]>();
  for (const version of versions) {
    const rules = attributesFilesAbove(version.path).flatMap((file): RuleFiles => {
      const id = ids.get(`${version.revision}:${file}`);
      return id ? [[file, { mode: '100644', id }]] : changedPaths.has(file) ? [[file, null]] : [];
    });
    addTo(groups, JSON.stringify(rules), version);
  }
  return [...groups].map(([rules, group]) => [JSON.parse(rules), group]);
}

/** A work tree holds one version of a path at a time. */
function inRounds(versions: readonly StoredVersion[]): StoredVersion[][] {
  const counts = new Map<string, number>();
  const rounds = new Map<number, StoredVersion[]>();
  for (const version of versions) {
    const round = counts.get(version.path) ?? 0;
    counts.set(version.path, round + 1);
    addTo(rounds, round, version);
  }
  return [...rounds.values()];
}

/** The plain bytes of each version that has a filter other than Git LFS, or null where they cannot be had. */
export async function unfilter(
  repository: Repository,
  versions: readonly StoredVersion[],
  options: Options,
): Promise<Map<StoredVersion, Buffer | null>> {
  const groups = await byRules(repository.top, versions, options);
  const plain = new Map<StoredVersion, Buffer | null>();
  await withConverter(repository, async (converter) => {
    for (const [rules, group] of groups) {
      const tree = new ScratchTree(converter, new Map(rules));
      const filters = await tree.filters([...new Set(group.map(({ path }) => path))]);
      for (const round of inRounds(group.filter(({ path }) => mayEncrypt(filters.get(path))))) {
        const entries = new Map(round.map(({ path, entry }) => [path, { ...entry, mode: '100644' }]));
        const files = options.runsFilters ? await checkOut(tree, converter.config, entries) : undefined;
        for (const version of round) {
          const file = files?.get(version.path);
          plain.set(version, !file || file instanceof CairnError ? null : file.bytes);
        }
      }
    }
  });
  return plain;
}
