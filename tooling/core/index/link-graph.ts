import type { Link } from '../note/link.js';
import { folderOf, isArchived, nameOf, type VaultPath, withoutNoteExtension } from '../vault/paths.js';
import type { Database } from './database.js';
import { FOLDER_NOTES, isRelative, joinTarget, NAME_RANK, pathKey, tailKey } from './link-keys.js';

export type LinkTarget = Pick<Link, 'kind' | 'target'>;

export interface StoredLink extends LinkTarget {
  from: VaultPath;
  line: number;
}

interface Named {
  path: VaultPath;
  key: string;
  rank: number;
}

const STORED_LINKS = 'SELECT path AS "from", kind, target, line FROM links JOIN notes USING (file)';

/** Resolves links against one snapshot of the index, remembering what it has looked up. */
export class LinkGraph {
  private readonly byKey = new Map<string, VaultPath[]>();
  private readonly byName = new Map<string, Named[]>();

  constructor(private readonly db: Database) {}

  /** The file that a link in the note `from` leads to. */
  resolve(from: string, { kind, target }: LinkTarget): VaultPath | null {
    if (target === '') return from as VaultPath;
    const beside = (): VaultPath | null => this.atPath(joinTarget(folderOf(from), target));
    const fromTop = (): VaultPath | null => this.atPath(joinTarget('', target));
    const named = (): VaultPath | null => this.nearest(from, target, this.candidates(target));
    if (isRelative(target)) return beside();
    if (target.startsWith('/')) return this.atSitePath(joinTarget('', target)) ?? (kind === 'wiki' ? named() : null);
    if (kind === 'markdown') return beside() ?? fromTop() ?? named();
    return target.includes('/') ? (fromTop() ?? beside() ?? named()) : (named() ?? beside() ?? fromTop());
  }

  /** The files that answer best to a name: by file name or the end of their path, else by alias, else by title. */
  candidates(target: string, counts = (_path: VaultPath): boolean => true): VaultPath[] {
    const key = pathKey(target);
    const byPathEnd = this.named(nameOf(key)).filter(
      (file) => file.rank === NAME_RANK.file && `/${file.key}`.endsWith(`/${key}`) && counts(file.path),
    );
    const found = byPathEnd.length > 0 ? byPathEnd : this.named(key).filter((file) => counts(file.path));
    return found.filter((file) => file.rank === found[0]?.rank).map((file) => file.path);
  }

  /** The other notes that link to `path`, in path order. */
  backlinks(path: VaultPath): VaultPath[] {
    const sources = new Set(this.linksTo(path).map((link) => link.from));
    sources.delete(path);
    return [...sources];
  }

  linksTo(path: VaultPath): StoredLink[] {
    const names = this.db.column<string>('SELECT name FROM names JOIN files ON id = file WHERE path = ?', path);
    const keys = JSON.stringify([pathKey(path), pathKey(folderOf(path)), ...names].map(tailKey));
    const sql = `${STORED_LINKS} WHERE key IN (SELECT value FROM json_each(?)) ORDER BY path, place`;
    return this.db.all<StoredLink>(sql, keys).filter((link) => this.resolve(link.from, link) === path);
  }

  linksFrom(path: VaultPath): StoredLink[] {
    return this.db.all<StoredLink>(`${STORED_LINKS} WHERE path = ? ORDER BY place`, path);
  }

  /** The file at a path, whatever its case or extension, or the note that stands for the folder there. */
  atPath(path: string): VaultPath | null {
    const key = pathKey(path);
    let files = this.byKey.get(key);
    if (!files) {
      const keys = [key, ...FOLDER_NOTES.map((name) => joinTarget(key, name))];
      const sql = 'SELECT f.path FROM json_each(?) AS wanted JOIN files f ON f.key = value ORDER BY wanted.key, f.path';
      files = this.db.column<VaultPath>(sql, JSON.stringify(keys));
      this.byKey.set(key, files);
    }
    const spelledAlike = (file: string): boolean => withoutNoteExtension(file) === path;
    return files.find((file) => file === path) ?? files.find(spelledAlike) ?? files[0] ?? null;
  }

  /** `/docs/guide` in notes written for a website or a larger repository may be `guide.md` here. */
  private atSitePath(path: string): VaultPath | null {
    const segments = path.split('/');
    for (let skipped = 0; skipped < Math.min(segments.length, 4); skipped++) {
      const found = this.atPath(segments.slice(skipped).join('/'));
      if (found) return found;
    }
    return null;
  }

  private named(name: string): Named[] {
    const sql = 'SELECT path, key, rank FROM names JOIN files ON id = file WHERE name = ? ORDER BY rank, path';
    const files = this.byName.get(name) ?? this.db.all<Named>(sql, name);
    this.byName.set(name, files);
    return files;
  }

  /** Prefers live notes, then the fewest steps up from `from`, the fewest down, and the same case. */
  private nearest(from: string, target: string, paths: VaultPath[]): VaultPath | null {
    if (paths.length < 2) return paths[0] ?? null;
    const here = from.split('/').slice(0, -1);
    const cost = (path: VaultPath): number => {
      const there = path.split('/').slice(0, -1);
      let shared = 0;
      while (shared < here.length && here[shared] === there[shared]) shared++;
      const retired = isArchived(path) && !isArchived(from);
      const otherCase = !withoutNoteExtension(path).endsWith(withoutNoteExtension(target));
      return Number(retired) * 1e6 + (here.length - shared) * 1e3 + (there.length - shared) * 2 + Number(otherCase);
    };
    return paths.reduce((best, path) => (cost(path) < cost(best) ? path : best));
  }
}
