import type { Database, SqlValue } from '../../core/index/database.js';
import { LinkGraph } from '../../core/index/link-graph.js';
import type { VaultPath } from '../../core/vault/paths.js';
import type { NoteCard } from './model.js';
import { type Route, sitePath, toUrl } from './urls.js';

export interface ScopeOptions {
  base: string;
  /** Only notes with `publish: true`. */
  publicOnly: boolean;
}

/** The notes that a site may show, in one snapshot of the index. Every page is made through it. */
export class Scope {
  readonly links: LinkGraph;
  /** A test of the `notes` table. */
  readonly visible: string;

  constructor(
    readonly db: Database,
    private readonly options: ScopeOptions,
  ) {
    this.links = new LinkGraph(db);
    this.visible = options.publicOnly ? 'published' : '1';
  }

  url(route: Route): string {
    return toUrl(this.options.base, sitePath(route));
  }

  shows(path: VaultPath): boolean {
    return this.db.first(`SELECT 1 FROM notes WHERE path = ? AND ${this.visible}`, path) !== undefined;
  }

  /** `rest` continues a WHERE clause on `notes`. */
  cards(rest: string, ...values: SqlValue[]): NoteCard[] {
    const sql = `SELECT path, title, type, summary FROM notes WHERE ${this.visible} AND ${rest}`;
    return this.db
      .all<Omit<NoteCard, 'url'>>(sql, ...values)
      .map((note) => ({ ...note, url: this.url({ kind: 'note', path: note.path as VaultPath }) }));
  }

  cardsAt(paths: readonly string[]): NoteCard[] {
    const sql = 'path IN (SELECT value FROM json_each(?)) ORDER BY title COLLATE NOCASE, path';
    return this.cards(sql, JSON.stringify(paths));
  }

  paths(rest = '1', ...values: SqlValue[]): VaultPath[] {
    return this.db.column(`SELECT path FROM notes WHERE ${this.visible} AND ${rest} ORDER BY path`, ...values);
  }
}
