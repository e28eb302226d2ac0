import { grouped, plural } from '../../../core/text/lines.js';
import { addCommand, addReadingCommand, type Register } from '../command.js';
import { inert, warn } from '../terminal.js';

export const site: Register = (program, session) => {
  const examples = ['cairn site build --out ~/site', 'cairn site build --out public --public --base /notes/'];
  const group = addCommand(program, { usage: 'site', summary: 'write the site as plain files', examples });
  addReadingCommand(group, { usage: 'build', summary: 'write the pages whose inputs changed', examples })
    .requiredOption('--out <dir>', 'a new folder, or one from an earlier build')
    .option('--public', 'only notes with `publish: true`')
    .option('--base <path>', 'the path under which the site is hosted')
    .option('--url <url>', 'where it is hosted, for the sitemap and the feed')
    .action(async (options: { out: string; public?: boolean; base?: string; url?: string; refresh: boolean }) => {
      const { buildSite } = await import('../../../features/site/index.js');
      session.answer(await buildSite(await session.vault(), options), ({ pages, rendered, skipped, out }) => [
        ...skipped.map((path) => `Left out, since its name is too long for a file: ${inert(path)}`),
        `${plural(pages, 'page')} in ${inert(out)}, ${grouped(rendered)} rendered.`,
      ]);
      if (!options.public) warn('This build holds your private notes. Use --public for a site that you publish.');
      else if (!options.url)
        warn('Search engines want whole addresses in a sitemap. Pass --url https://your.host/ for those.');
    });
};
