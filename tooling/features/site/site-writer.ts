import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { codeOf } from '../../core/errors.js';
import { sha256 } from '../../core/hash.js';
import { buildId } from '../../core/package.js';
import { type DiskPath, diskPath, type VaultPath } from '../../core/vault/paths.js';
import { feed, sitemap } from './feeds.js';
import type { Page, SiteInfo } from './model.js';
import type { OutputFolder } from './output-folder.js';
import { foldersOf } from './pages/folders.js';
import { notePage } from './pages/note.js';
import { SECTIONS } from './pages/sections.js';
import type { Scope } from './scope.js';
import { SearchFiles, searchedNotes } from './search/files.js';
import { ShownTerms } from './search/shown-terms.js';
import { ASSETS, MISSING_PAGE, type Site } from './site.js';
import { renderPage } from './templates.js';
import { type Route, SECTION_NAMES, sitePath } from './urls.js';

/** Enough to keep every rendering thread busy. */
const PAGES_AT_ONCE = 48;

/** Writes all of a site into a folder. */
export class SiteWriter {
  private readonly counts = { pages: 0, rendered: 0, skipped: [] as string[] };
  private readonly info: SiteInfo;
  private readonly shared: string;
  private hasDiagram = false;

  constructor(
    private readonly site: Site,
    private readonly scope: Scope,
    private readonly output: OutputFolder,
  ) {
    this.info = site.info(scope);
    this.shared = sha256(buildId() + JSON.stringify(this.info));
  }

  async write(origin: string): Promise<SiteWriter['counts']> {
    const { scope } = this;
    // The lists are written while the threads render the notes.
    const [terms] = await Promise.all([this.writeNotes(), this.writeLists()]);
    await this.writePage('404.html', MISSING_PAGE);
    await this.writeSearch(new SearchFiles(scope, terms));
    for (const [name, section] of Object.entries(SECTIONS))
      if (section.data && section.label(scope))
        await this.put(`data/${name}.json`, JSON.stringify(section.data(scope)));
    if (scope.options.publicOnly) {
      await this.put('sitemap.xml', sitemap(scope, origin));
      await this.put('feed.xml', feed(scope, origin, this.info.title));
    }
    await this.copyFiles();
    return this.counts;
  }

  private async writeNotes(): Promise<ShownTerms> {
    const { scope } = this;
    const notes = scope.all();
    const numbers = new Map(scope.once(searchedNotes).map(({ path }, number) => [path, number]));
    scope.links.loadAll();
    const terms = new ShownTerms(numbers.size);
    const queue = notes.values();
    const work = async (): Promise<void> => {
      for (const { path } of queue) {
        const rendered = await scope.rendered(path);
        const number = numbers.get(path);
        if (rendered && number !== undefined) terms.add(number, rendered.terms);
        const page = rendered && (await notePage(scope, path, rendered));
        if (page) await this.writePage(`${sitePath({ kind: 'note', path })}index.html`, page);
        scope.vault.progress('Building', this.counts.pages, notes.length);
      }
    };
    await Promise.all(Array.from({ length: PAGES_AT_ONCE }, work));
    return terms;
  }

  private async writeLists(): Promise<void> {
    const { scope } = this;
    const firstPages: Route[] = [
      { kind: 'home' },
      ...[...scope.once(foldersOf).keys()].map((path): Route => ({ kind: 'folder', path: path as VaultPath, page: 1 })),
      ...SECTION_NAMES.filter((kind) => kind === 'backlinks' || SECTIONS[kind].label(scope)).flatMap((kind) =>
        SECTIONS[kind].names(scope).map((name): Route => ({ kind, name, page: 1 })),
      ),
    ];
    for (const first of firstPages) {
      for (let route: Route | undefined = first; route; ) {
        await new Promise(setImmediate);
        const page = await this.site.page(scope, route);
        if (page) await this.writePage(`${sitePath(route)}index.html`, page);
        route =
          page?.kind === 'list' && page.pager?.next && 'page' in route ? { ...route, page: route.page + 1 } : undefined;
      }
    }
  }

  private async writePage(path: string, page: Page): Promise<void> {
    const inputs = JSON.stringify(page);
    this.hasDiagram ||= inputs.includes('<pre class=\\"mermaid\\"');
    const render = async (file: DiskPath): Promise<void> =>
      fs.writeFileSync(file, await renderPage({ site: this.info, page }));
    try {
      if (await this.output.put(path, this.shared + inputs, render)) this.counts.rendered++;
      this.counts.pages++;
    } catch (error) {
      this.skip(path, error);
    }
  }

  private skip(path: string, error: unknown): void {
    if (codeOf(error) !== 'ENAMETOOLONG') throw error;
    this.counts.skipped.push(path);
  }

  private async writeSearch(files: SearchFiles): Promise<void> {
    let version = '';
    for (const name of files.names()) {
      const json = JSON.stringify(files.file(name));
      version = sha256(version + json);
      await this.put(`search/${name}.json`, json);
    }
    await this.put('search/manifest.json', JSON.stringify(files.manifest(version.slice(0, 8))));
  }

  private put(path: string, text: string): Promise<boolean> {
    return this.output.put(path, text, (file) => fs.writeFileSync(file, text));
  }

  private async copyFiles(): Promise<void> {
    const copy = (path: string, source: DiskPath): Promise<boolean> => {
      const { size, ctimeMs } = fs.statSync(source);
      return this.output.put(path, `${size} ${ctimeMs}`, (file) =>
        pipeline(fs.createReadStream(source), fs.createWriteStream(file)),
      );
    };
    for (const name of fs.readdirSync(ASSETS))
      if (this.hasDiagram || name !== 'mermaid.js') await copy(`assets/${name}`, diskPath(ASSETS, name));
    for (const path of this.scope.attachments) {
      const found = await this.site.attachment(this.scope, path);
      const to = sitePath({ kind: 'file', path });
      if (found)
        await (found.kind === 'svg' ? this.put(to, found.svg) : copy(to, found.file)).catch((error: unknown) =>
          this.skip(to, error),
        );
    }
  }
}
