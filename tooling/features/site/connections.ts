import { addTo } from '../../core/collections.js';
import type { Database } from '../../core/index/database.js';
import type { LinkGraph, LinkTarget } from '../../core/index/link-graph.js';
import { pathKey, tailKey } from '../../core/index/link-keys.js';
import { folderOf, type VaultPath } from '../../core/vault/paths.js';

/** A note that more link to says nothing about what they have in common. */
const HUB_LINKS = 100;

/** Which of the shown notes link to which. It looks each up when asked, until `loadAll` has read them all. */
export class Connections {
  /** Links that lead nowhere, after `loadAll`. */
  readonly broken: { path: VaultPath; line: number; target: string }[] = [];
  private readonly targets = new Map<string, VaultPath | null>();
  private readonly from = new Map<VaultPath, VaultPath[]>();
  private readonly to = new Map<VaultPath, VaultPath[]>();
  private isLoaded = false;

  constructor(
    private readonly db: Database,
    private readonly links: LinkGraph,
    private readonly shows: (path: VaultPath) => boolean,
  ) {}

  /** It may be a note that is not shown. */
  resolve(from: VaultPath, link: LinkTarget): VaultPath | null {
    if (link.target === '') return from;
    const key = `${link.kind}\0${folderOf(from)}\0${link.target}`;
    if (!this.targets.has(key)) this.targets.set(key, this.links.resolve(from, link));
    return this.targets.get(key) ?? null;
  }

  outgoing(path: VaultPath): VaultPath[] {
    if (!this.isLoaded && !this.from.has(path))
      this.from.set(
        path,
        this.others(
          path,
          this.links.linksFrom(path).map((link) => this.resolve(path, link)),
        ),
      );
    return this.from.get(path) ?? [];
  }

  /** In path order. */
  incoming(path: VaultPath): VaultPath[] {
    if (!this.isLoaded && !this.to.has(path)) this.to.set(path, this.others(path, this.links.backlinks(path)));
    return this.to.get(path) ?? [];
  }

  isHub(path: VaultPath): boolean {
    const isSurely =
      !this.isLoaded &&
      this.db.first('SELECT 1 FROM links WHERE key = ? LIMIT 1 OFFSET ?', tailKey(pathKey(path)), 3 * HUB_LINKS);
    return Boolean(isSurely) || this.incoming(path).length > HUB_LINKS;
  }

  loadAll(): this {
    if (this.isLoaded) return this;
    this.isLoaded = true;
    this.to.clear();
    const sql = `SELECT path, (SELECT json_group_array(json_array(kind, target, line)) FROM links WHERE links.file = notes.file) AS links FROM notes ORDER BY path`;
    for (const { path, links } of this.db
      .all<{ path: VaultPath; links: string }>(sql)
      .filter((row) => this.shows(row.path))) {
      const found = (JSON.parse(links) as [LinkTarget['kind'], string, number][]).map(([kind, target, line]) => {
        const to = this.resolve(path, { kind, target });
        if (to === null) this.broken.push({ path, line, target });
        return to;
      });
      this.from.set(path, this.others(path, found));
      for (const target of this.outgoing(path)) addTo(this.to, target, path);
    }
    return this;
  }

  private others(path: VaultPath, found: (VaultPath | null)[]): VaultPath[] {
    return [...new Set(found)].filter(
      (other): other is VaultPath => other !== null && other !== path && this.shows(other),
    );
  }
}
