import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { refreshField } from '../../core/fields.js';
import { percentDecode } from '../../core/note/link.js';
import { defineOperation } from '../../core/operation.js';
import { refuseExposureUnder } from '../../core/protection/exposure.js';
import { statIfPresent } from '../../core/vault/files.js';
import { diskPath, fromDisk, realPath } from '../../core/vault/paths.js';
import { addMissingLines } from '../../core/vault/write.js';
import { OutputFolder } from './output-folder.js';
import { Site } from './site.js';
import { SiteWriter } from './site-writer.js';

export interface BuildReport {
  pages: number;
  /** The pages whose inputs had changed. */
  rendered: number;
  /** Pages whose address is too long for a file name here. */
  skipped: string[];
  /** The folder's absolute path. */
  out: string;
  /** It holds notes that are not marked for publishing. */
  private: boolean;
}

export const buildSite = defineOperation(
  z.strictObject({
    out: z.string().min(1),
    public: z.boolean().default(false).describe('Only notes with `publish: true`'),
    base: z
      .string()
      .regex(/^[^?#:\\]*$/, 'expected a path such as /notes/')
      .optional(),
    url: z
      .url({ protocol: /^https?$/ })
      .optional()
      .describe('Where it will be hosted, for the sitemap and the feed; its path is the default base'),
    refresh: refreshField,
  }),
  async (vault, { out, public: publicOnly, base: given, url, refresh }): Promise<BuildReport> => {
    const { origin = '', pathname = '/' } = url ? new URL(url) : {};
    const base = [
      '',
      ...(given ?? pathname)
        .split('/')
        .filter(Boolean)
        .map((name) => encodeURIComponent(percentDecode(name))),
      '',
    ].join('/');
    // Only a public build has a feed, and its folder may well be pushed to a host.
    if (!publicOnly && statIfPresent(diskPath(out, 'feed.xml')))
      throw new CairnError(
        'unsafe-output',
        `${out} holds a public site, and this build would put private notes in it. Add --public, or choose another --out.`,
      );
    const folder = realPath(diskPath(out));
    // The vault may be one folder of a repository, whose other folders are pushed as well.
    if (!publicOnly && fromDisk(vault.root, folder) === null) {
      const files = await vault.index.read((db) => db.column<string>('SELECT path FROM files'), { refresh });
      await refuseExposureUnder(vault.root, files, folder);
    }
    const output = new OutputFolder(folder);
    // Inside the vault, the output would otherwise be indexed and synced.
    if (fromDisk(vault.root, output.folder)) addMissingLines(diskPath(output.folder, '.gitignore'), ['*']);
    const site = new Site(vault, { base, publicOnly, live: false });
    try {
      if (refresh) await vault.index.refresh();
      const counts = await new SiteWriter(site, await site.scope(), output).write(origin);
      output.finish();
      return { ...counts, out: output.folder, private: !publicOnly };
    } finally {
      await site.close();
    }
  },
);
