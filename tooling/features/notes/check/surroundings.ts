import { addTo } from '../../../core/collections.js';
import { isRegularFile } from '../../../core/git/changes.js';
import { listTree, readBlobs } from '../../../core/git/objects.js';
import { Database } from '../../../core/index/database.js';
import { LinkGraph } from '../../../core/index/link-graph.js';
import { pathKey } from '../../../core/index/link-keys.js';
import type { Link } from '../../../core/note/link.js';
import { foldName } from '../../../core/text/fold.js';
import { isNotePath, nameOf, type VaultPath } from '../../../core/vault/paths.js';
import { type CheckedFile, readSubject } from './checked-file.js';

/** What the rules may know of a file without its text. */
export interface Outline {
  path: VaultPath;
  deleted?: boolean;
  id: string | null;
  links: (Pick<Link, 'kind' | 'target'> & { line: number })[];
}

export function outlineOf({ path, deleted, note }: CheckedFile): Outline {
  return {
    path,
    deleted,
    id: note?.id ?? null,
    links: note?.links.map(({ kind, target, line }) => ({ kind, target, line })) ?? [],
  };
}

/** The rest of the vault: an index, corrected by the files under check, which it may not have seen yet. */
export class Surroundings {
  private readonly graph: LinkGraph;
  private readonly changed = new Set<string>();
  private readonly byKey = new Map<string, VaultPath[]>();
  private readonly folderSpellings = new Map<string, boolean>();

  constructor(
    private readonly db: Database,
    files: readonly Outline[],
  ) {
    this.graph = new LinkGraph(db);
    for (const { path, deleted, id } of files) {
      this.changed.add(path);
      const keys = deleted
        ? []
        : [`path ${foldName(path)}`, `name ${nameOf(pathKey(path))}`, ...(id === null ? [] : [`id ${id}`])];
      for (const key of keys) addTo(this.byKey, key, path);
    }
  }

  leadsSomewhere(from: VaultPath, link: Pick<Link, 'kind' | 'target'>): boolean {
    const isNew = (path: VaultPath): boolean => this.db.first('SELECT 1 FROM files WHERE path = ?', path) === undefined;
    return (
      this.graph.resolve(from, link) !== null ||
      (this.byKey
        .get(`name ${nameOf(pathKey(link.target))}`)
        ?.slice(0, 3)
        .some(isNew) ??
        false)
    );
  }

  withId(id: string): VaultPath[] {
    return this.current(`id ${id}`, this.db.column('SELECT path FROM notes WHERE id = ? AND NOT archived', id));
  }

  /** The paths that are this one on a file system that ignores case. */
  spelledLike(path: VaultPath): VaultPath[] {
    const alike = this.db.column<VaultPath>('SELECT path FROM files WHERE key = ?', pathKey(path));
    return this.current(
      `path ${foldName(path)}`,
      alike.filter((other) => foldName(other) === foldName(path)),
    );
  }

  /** Whether some file's folder differs from this one only by case. */
  hasFolderTwin(folder: string): boolean {
    const sql = 'SELECT path FROM files WHERE key > ? AND key < ? AND NOT (path > ? AND path < ?) LIMIT 20';
    const bounds = [foldName(folder), folder].flatMap((start) => [`${start}/`, `${start}0`]);
    const has =
      this.folderSpellings.get(folder) ??
      this.db
        .column<string>(sql, ...bounds)
        .some(
          (path) => !this.changed.has(path) || this.byKey.get(`path ${foldName(path)}`)?.includes(path as VaultPath),
        );
    this.folderSpellings.set(folder, has);
    return has;
  }

  private current(key: string, indexed: VaultPath[]): VaultPath[] {
    return [...indexed.filter((path) => !this.changed.has(path)), ...(this.byKey.get(key) ?? [])];
  }
}

const BLOBS_AT_ONCE = 500;

/** An index of one commit's names and ids, in memory. A server has no files on disk to index. */
export async function indexOfCommit(cwd: string, commit: string, prefix: string): Promise<Database> {
  const [{ recreateTables }, { insertFile }, { toRecord }] = await Promise.all([
    import('../../../core/index/schema.js'),
    import('../../../core/index/rows.js'),
    import('../../../core/index/record.js'),
  ]);
  const db = new Database(':memory:');
  recreateTables(db);
  const entries = [...(await listTree(cwd, commit))].filter(
    ([path, entry]) => path.startsWith(prefix) && isRegularFile(entry),
  );
  while (entries.length > 0) {
    const batch = entries.splice(0, BLOBS_AT_ONCE);
    const ids = batch.filter(([path]) => isNotePath(path)).map(([, { id }]) => id);
    const contents = new Map((await readBlobs(cwd, ids)).map((bytes, at) => [ids[at], bytes]));
    for (const [full, { id }] of batch) {
      const path = full.slice(prefix.length) as VaultPath;
      const { note } = readSubject({ path, size: contents.get(id)?.length ?? 0, bytes: contents.get(id) ?? null });
      const record = note && { ...toRecord(note, 0), passages: [], links: [], session: null };
      insertFile(db, {
        state: 'read',
        candidate: { path, stamp: '', size: 0, modifiedMs: 0, known: undefined },
        hash: null,
        note: record,
        findings: [],
      });
    }
  }
  return db;
}
