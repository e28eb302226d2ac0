import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import * as z from 'zod';
import { codeOf } from '../../core/errors.js';
import { defineOperation, refreshField } from '../../core/operation.js';
import { buildId } from '../../core/package.js';
import { type DiskPath, diskPath, fromDisk, realPath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import type { Page } from './model.js';
import { OutputFolder } from './output-folder.js';
import { SearchData } from './search-data.js';
import { ASSETS, MISSING_PAGE, Site } from './site.js';
import { renderPage } from './templates.js';
import { sitePath } from './urls.js';

export interface BuildReport {
  pages: number;
  /** The pages whose inputs had changed. */
  rendered: number;
  /** Pages whose address is too long for a file name here. */
  skipped: string[];
  /** The folder's absolute path. */
  out: string;
}

/** Enough to keep every rendering thread busy. */
const PAGES_AT_ONCE = 16;

export const buildSite = defineOperation(
  'site build',
  z.strictObject({
    out: z.string().min(1),
    public: z.boolean().default(false).describe('Only notes with `publish: true`'),
    base: z
      .string()
      .regex(/^[^?#:\\]*$/, 'expected a path such as /notes/')
      .default('/')
      .transform((path) => ['', ...path.split('/').filter(Boolean), ''].join('/')),
    refresh: refreshField,
  }),
  async (vault, { out, public: publicOnly, base, refresh }): Promise<BuildReport> => {
    const output = new OutputFolder(realPath(diskPath(out)));
    // Inside the vault, the output would otherwise be indexed and synced.
    if (fromDisk(vault.root, output.folder)) fs.writeFileSync(diskPath(output.folder, '.gitignore'), '*\n');
    if (refresh) await vault.index.refresh();
    const site = new Site(vault, { base, publicOnly, live: false });
    try {
      const counts = await writePages(vault, site, output);
      await writeSearch(site, output);
      await copyFiles(site, output);
      output.finish();
      return { ...counts, out: output.folder };
    } finally {
      await site.close();
    }
  },
);

async function writePages(vault: Vault, site: Site, output: OutputFolder): Promise<Omit<BuildReport, 'out'>> {
  const [info, build, routes] = [site.info(), buildId(), await site.routes()];
  const counts = { pages: 0, rendered: 0, skipped: [] as string[] };
  const write = async (path: string, page: Page): Promise<void> => {
    const locals = { site: info, page };
    const render = async (file: DiskPath): Promise<void> => fs.writeFileSync(file, await renderPage(locals));
    try {
      if (await output.put(path, build + JSON.stringify(locals), render)) counts.rendered++;
      counts.pages++;
    } catch (error) {
      if (codeOf(error) !== 'ENAMETOOLONG') throw error;
      counts.skipped.push(path);
    }
  };
  const queue = routes.values();
  const work = async (): Promise<void> => {
    for (const route of queue) {
      const page = await site.page(route);
      if (page) await write(`${sitePath(route)}index.html`, page);
      vault.progress('Building', counts.pages, routes.length);
    }
  };
  await Promise.all(Array.from({ length: PAGES_AT_ONCE }, work));
  await write('404.html', MISSING_PAGE);
  return counts;
}

async function writeSearch(site: Site, output: OutputFolder): Promise<void> {
  // One snapshot, because the shards refer to notes by number.
  const files = await site.read((scope) => {
    const data = new SearchData(scope);
    return data.names().map((name) => ({ name, json: JSON.stringify(data.file(name)) }));
  });
  for (const { name, json } of files)
    await output.put(`search/${name}.json`, json, (file) => fs.writeFileSync(file, json));
}

async function copyFiles(site: Site, output: OutputFolder): Promise<void> {
  const copy = (path: string, source: DiskPath): Promise<boolean> => {
    const { size, ctimeMs } = fs.statSync(source);
    return output.put(path, `${size} ${ctimeMs}`, (file) =>
      pipeline(fs.createReadStream(source), fs.createWriteStream(file)),
    );
  };
  for (const name of fs.readdirSync(ASSETS)) await copy(`assets/${name}`, diskPath(ASSETS, name));
  for (const path of site.linkedAttachments) {
    const source = await site.attachment(path);
    if (source) await copy(sitePath({ kind: 'file', path }), source);
  }
}
