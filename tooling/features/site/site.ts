import fs from 'node:fs';
import { basename } from 'node:path';
import { packageFile } from '../../core/package.js';
import { today } from '../../core/text/dates.js';
import { type DiskPath, diskPath, isNotePath, realPath, toDisk, type VaultPath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { type CommitTimes, readCommitTimes } from './change-dates.js';
import { Renderer } from './markdown/renderer.js';
import type { Page, SiteInfo } from './model.js';
import { folderPage } from './pages/folders.js';
import { homePage } from './pages/home.js';
import { notePage } from './pages/note.js';
import { SECTIONS } from './pages/sections.js';
import { Scope, type ScopeOptions } from './scope.js';
import { SearchFiles } from './search/files.js';
import { IndexedTerms } from './search/indexed-terms.js';
import { renderPage } from './templates.js';
import { fromUrl, type Route, routeOf, type SectionName } from './urls.js';

/** Formulas, charts and diagrams carry styles of their own. A note's are removed. */
export const CONTENT_SECURITY_POLICY =
  "default-src 'self'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; object-src 'none'; frame-src 'none'; base-uri 'none'; form-action 'self'";

/** What a URL leads to. */
export type Resource =
  | { kind: 'page'; html: string; found: boolean }
  | { kind: 'json'; value: unknown }
  | { kind: 'svg'; svg: string }
  | { kind: 'asset' | 'attachment'; file: DiskPath };

export const MISSING_PAGE: Page = { kind: 'missing', section: '', title: 'No such page', description: '', crumbs: [] };
export const ASSETS = packageFile('dist', 'site', 'assets');

const searchFiles = (scope: Scope): SearchFiles => new SearchFiles(scope, new IndexedTerms(scope));

/** A vault as a website. `serve` asks it for each URL, and `site build` for all of them. */
export class Site {
  private readonly renderer: Renderer;
  private commits: CommitTimes | undefined;
  private current: { version: string; scope: Scope } | undefined;

  constructor(
    private readonly vault: Vault,
    private readonly options: ScopeOptions,
  ) {
    this.renderer = new Renderer(vault.root);
    this.renderer.warmUp();
  }

  /** The same one until the index or the day changes, with all that it has worked out. */
  async scope(): Promise<Scope> {
    const [db, changes] = await this.vault.index.read((open) => [open, open.column('PRAGMA data_version')] as const, {
      refresh: false,
    });
    const version = `${changes} ${today()}`;
    if (this.current?.version === version && this.current.scope.db === db) return this.current.scope;
    this.commits = await readCommitTimes(this.vault.root, this.commits);
    this.current = { version, scope: new Scope(this.vault, db, this.options, this.renderer, this.commits) };
    return this.current.scope;
  }

  info(scope: Scope): SiteInfo {
    const { base, live, publicOnly } = this.options;
    const sections = Object.entries(SECTIONS).flatMap(([section, { label }]) => {
      const text = scope.once(label);
      return text === null ? [] : [{ section, text, url: scope.sectionUrl(section as SectionName) }];
    });
    const navigation = [
      { section: 'home', text: 'Home', url: base },
      { section: 'folders', text: 'Notes', url: `${base}folders/` },
      ...sections,
    ];
    return {
      title: this.title(),
      base,
      live,
      hasFeed: publicOnly,
      navigation,
      contentSecurityPolicy: CONTENT_SECURITY_POLICY,
    };
  }

  async page(scope: Scope, route: Route): Promise<Page | null> {
    switch (route.kind) {
      case 'home':
        return homePage(scope, this.title());
      case 'folder':
        return folderPage(scope, route.path, route.page);
      case 'note': {
        const rendered = await scope.rendered(route.path);
        return rendered && notePage(scope, route.path, rendered);
      }
      case 'file':
        return null;
      default:
        return SECTIONS[route.kind].page(scope, route.name, route.page);
    }
  }

  /** Null for a note, and for whatever is hidden or ignored. */
  async attachment(
    { db }: Scope,
    path: VaultPath,
  ): Promise<(Resource & { kind: 'svg' }) | { kind: 'attachment'; file: DiskPath } | null> {
    const file = toDisk(this.vault.root, path);
    if (
      !db.first('SELECT 1 FROM files WHERE path = ?', path) ||
      isNotePath(path) ||
      !fs.existsSync(file) ||
      realPath(file) !== file
    )
      return null;
    if (!/\.svg$/i.test(path)) return { kind: 'attachment', file };
    return { kind: 'svg', svg: await this.renderer.sanitizeSvg(fs.readFileSync(file, 'utf8')) };
  }

  asset(pathname: string): Resource | null {
    const name = /^\/assets\/([\w-]+\.\w+)$/.exec(pathname)?.[1];
    return name && fs.existsSync(diskPath(ASSETS, name)) ? { kind: 'asset', file: diskPath(ASSETS, name) } : null;
  }

  /** It is shown to anyone, so it says nothing of the vault. */
  async signInPage(next: string): Promise<Resource> {
    const site = {
      title: 'Cairn',
      base: '/',
      live: false,
      hasFeed: false,
      navigation: [],
      contentSecurityPolicy: CONTENT_SECURITY_POLICY,
    };
    const description =
      'Paste a token from “cairn token new NAME”. To review, or to decide approvals, it needs --role admin.';
    return {
      kind: 'page',
      found: false,
      html: await renderPage({
        site,
        page: { kind: 'sign-in', section: '', title: 'Sign in', description, crumbs: [], next },
      }),
    };
  }

  async get(pathname: string): Promise<Resource> {
    const path = fromUrl(pathname);
    const [, search, data] = /^search\/([\w-]+)\.json$|^data\/(\w+)\.json$/.exec(path) ?? [];
    const scope = await this.scope();
    const value = search
      ? search === 'manifest'
        ? scope.once(searchFiles).manifest('')
        : scope.once(searchFiles).file(search)
      : Object.entries(SECTIONS)
          .find(([name]) => name === data)?.[1]
          .data?.(scope);
    if (value) return { kind: 'json', value };

    const route = routeOf(path);
    const attachment = route?.kind === 'file' ? await this.attachment(scope, route.path) : null;
    if (attachment) return attachment;
    const page = route && (await this.page(scope, route));
    return {
      kind: 'page',
      html: await renderPage({ site: this.info(scope), page: page ?? MISSING_PAGE }),
      found: page !== null,
    };
  }

  close(): Promise<void> {
    return this.renderer.close();
  }

  private title(): string {
    return this.vault.settings().title ?? (this.options.publicOnly ? 'Notes' : basename(this.vault.root));
  }
}
