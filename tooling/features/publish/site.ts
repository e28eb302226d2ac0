import fs from 'node:fs';
import { basename } from 'node:path';
import { CairnError } from '../../core/errors.js';
import type { Note } from '../../core/note/parse.js';
import { readNote } from '../../core/note/read.js';
import { packageFile } from '../../core/package.js';
import { type DiskPath, diskPath, isNotePath, realPath, toDisk, type VaultPath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { Renderer } from './markdown/renderer.js';
import type { Locals, Page, SiteInfo } from './model.js';
import { renderInputOf } from './pages/conversation.js';
import { folderPage, folderRoutes } from './pages/folders.js';
import { homePage } from './pages/home.js';
import { notePage } from './pages/note.js';
import { NoteLinks } from './pages/note-links.js';
import { tagPage, tagRoutes, tagsPage } from './pages/tags.js';
import { Scope, type ScopeOptions } from './scope.js';
import { SearchData } from './search-data.js';
import { renderPage } from './templates.js';
import { fromUrl, type Route, routeOf } from './urls.js';

export const CONTENT_SECURITY_POLICY = "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'none'";

/** What a URL leads to. */
export type Resource =
  | { kind: 'page'; html: string; found: boolean }
  | { kind: 'json'; value: unknown }
  | { kind: 'asset' | 'attachment'; file: DiskPath };

export interface SiteOptions extends ScopeOptions {
  live: boolean;
}

export const MISSING_PAGE: Page = { kind: 'missing', title: 'No such page' };
export const ASSETS = packageFile('dist', 'site', 'assets');

/** A vault as a website. `serve` asks it for each URL, and `site build` for all of them. */
export class Site {
  /** The attachments that the pages made so far link to. */
  readonly linkedAttachments = new Set<VaultPath>();
  private readonly renderer: Renderer;

  constructor(
    private readonly vault: Vault,
    private readonly options: SiteOptions,
  ) {
    this.renderer = new Renderer(vault.root);
    if (options.live) this.renderer.warmUp();
  }

  info(): SiteInfo {
    const { base, live, publicOnly } = this.options;
    const title = this.vault.settings().title ?? (publicOnly ? 'Notes' : basename(this.vault.root));
    return { title, base, live, contentSecurityPolicy: CONTENT_SECURITY_POLICY };
  }

  read<T>(query: (scope: Scope) => T): Promise<T> {
    return this.vault.index.read((db) => query(new Scope(db, this.options)), { refresh: false });
  }

  routes(): Promise<Route[]> {
    return this.read((scope) => [
      { kind: 'home' },
      ...scope.paths().map((path): Route => ({ kind: 'note', path })),
      ...folderRoutes(scope),
      ...tagRoutes(scope),
    ]);
  }

  async page(route: Route): Promise<Page | null> {
    switch (route.kind) {
      case 'home':
        return this.read((scope) => homePage(scope, this.info().title));
      case 'folder':
        return this.read((scope) => folderPage(scope, route.path, route.page));
      case 'tags':
        return this.read((scope) => tagsPage(scope, route.page));
      case 'tag':
        return this.read((scope) => tagPage(scope, route.tag, route.page));
      case 'note':
        return this.notePage(route.path);
      case 'file':
        return null;
    }
  }

  /** Where an attachment of the vault is on disk. Null for a note, and for whatever is hidden or ignored. */
  async attachment(path: VaultPath): Promise<DiskPath | null> {
    const isKnown = await this.read(({ db }) => db.first('SELECT 1 FROM files WHERE path = ?', path) !== undefined);
    const file = toDisk(this.vault.root, path);
    return isKnown && !isNotePath(path) && fs.existsSync(file) && realPath(file) === file ? file : null;
  }

  async get(pathname: string): Promise<Resource> {
    const path = fromUrl(pathname);
    const [, asset, search] = /^assets\/([\w-]+\.\w+)$|^search\/([\w-]+)\.json$/.exec(path) ?? [];
    if (asset && fs.existsSync(diskPath(ASSETS, asset))) return { kind: 'asset', file: diskPath(ASSETS, asset) };
    const value = search ? await this.read((scope) => new SearchData(scope).file(search)) : null;
    if (value) return { kind: 'json', value };

    const route = routeOf(path);
    const file = route?.kind === 'file' ? await this.attachment(route.path) : null;
    if (file) return { kind: 'attachment', file };
    const page = route && (await this.page(route));
    const locals: Locals = { site: this.info(), page: page ?? MISSING_PAGE };
    return { kind: 'page', html: await renderPage(locals), found: page !== null };
  }

  close(): Promise<void> {
    return this.renderer.close();
  }

  private async notePage(path: VaultPath): Promise<Page | null> {
    const note = await this.read((scope) => (scope.shows(path) ? this.readIfShown(path) : null));
    if (!note) return null;
    const rendered = await this.renderer.render(path, renderInputOf(note));
    return this.read((scope) => {
      const links = new NoteLinks(scope, path);
      const page = notePage(scope, note, rendered, links);
      for (const attachment of links.attachments) this.linkedAttachments.add(attachment);
      return page;
    });
  }

  /** The file may have been removed, damaged or made private since it was indexed. */
  private readIfShown(path: VaultPath): Note | null {
    try {
      const note = readNote(this.vault.root, path);
      return note.published || !this.options.publicOnly ? note : null;
    } catch (error) {
      if (error instanceof CairnError) return null;
      throw error;
    }
  }
}
