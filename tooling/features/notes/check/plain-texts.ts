// The rules judge what the person wrote, which a filter may have stored in another form.
import type { Change, TreeEntry } from '../../../core/git/changes.js';
import { GitConfig } from '../../../core/git/config.js';
import { lfsFileOf, parsePointer } from '../../../core/git/lfs.js';
import { findRepository, type Repository } from '../../../core/git/repository.js';
import { mayEncrypt } from '../../../core/git/rules.js';
import type { StoredVersion } from '../../../core/git/unfilter.js';
import { diskPath, POLICY_FILE, realPath, SETTINGS_FILE } from '../../../core/vault/paths.js';
import type { Subject } from './checked-file.js';
import { readLfsFile } from './in-lfs.js';

type Content = Pick<Subject, 'bytes' | 'stored' | 'sealed' | 'inLfs'> & { size?: number };

const keyOf = (path: string, { id }: TreeEntry): string => `${id} ${path}`;

/** A change with no commit is one that is staged. */
function versionsOf({ path, before, others, after, heading }: Change): StoredVersion[] {
  const parents = [before, ...others].map((entry, at) => ({
    entry,
    revision: heading ? `${heading}^${at + 1}` : 'HEAD',
  }));
  return [{ entry: after, revision: heading ?? ':0' }, ...parents].flatMap(({ entry, revision }) =>
    entry ? [{ path, entry, revision }] : [],
  );
}

export class PlainTexts {
  private constructor(
    private readonly repository: Repository,
    /** Null on a server, which runs no filter. */
    private readonly config: GitConfig | null,
    private readonly changedPaths: ReadonlySet<string>,
  ) {}

  /** `cwd` is the top of a work tree, or a server's git folder. */
  static async of(cwd: string, prefix: string, changes: readonly Change[]): Promise<PlainTexts> {
    const top = realPath(diskPath(cwd));
    const found = findRepository(top);
    const paths = new Set(changes.map(({ path }) => path));
    if (found?.top !== top) return new PlainTexts({ top, gitDir: top, prefix }, null, paths);
    return new PlainTexts({ ...found, prefix }, await GitConfig.read(top), paths);
  }

  /** Given the blobs of some changes by id, returns a way to get the content of each side. */
  async read(
    changes: readonly Change[],
    blobs: ReadonlyMap<string | undefined, Buffer>,
  ): Promise<(change: Change, side: TreeEntry | null) => Content> {
    const { repository, config } = this;
    const filtered = await this.unfiltered(changes, blobs);
    return ({ path }, side) => {
      const stored = side && blobs.get(side.id);
      if (!side || !stored) return { bytes: null };
      const pointer = parsePointer(stored);
      if (pointer && !config) return { bytes: stored, sealed: true };
      if (pointer && config)
        return { bytes: readLfsFile(lfsFileOf(repository, config, pointer)), size: pointer.size, inLfs: true };
      const plain = filtered.get(keyOf(path, side));
      return plain ? { bytes: plain, stored } : { bytes: stored, sealed: plain === null };
    };
  }

  private async unfiltered(
    changes: readonly Change[],
    blobs: ReadonlyMap<string | undefined, Buffer>,
  ): Promise<Map<string, Buffer | null>> {
    const { repository, config } = this;
    const hasFilters = config?.namesIn('filter').some(mayEncrypt);
    // Even with no filter to run, encrypted settings must not be taken for broken ones.
    const settings = [SETTINGS_FILE, POLICY_FILE].map((name) => repository.prefix + name);
    const versions = changes
      .filter(({ path }) => hasFilters || settings.includes(path))
      .flatMap(versionsOf)
      .filter(({ entry }) => blobs.has(entry.id));
    if (versions.length === 0) return new Map();
    const distinct = new Map(versions.map((version) => [keyOf(version.path, version.entry), version]));
    const { unfilter } = await import('../../../core/git/unfilter.js');
    const plain = await unfilter(repository, [...distinct.values()], {
      runsFilters: config !== null,
      changedPaths: this.changedPaths,
    });
    return new Map([...plain].map(([{ path, entry }, bytes]) => [keyOf(path, entry), bytes]));
  }
}
