// The commands under "Upkeep" in `cairn --help`. A long one has a file of its own.

import { loadBundle } from '../../../core/package.js';
import { hasErrors } from '../../../core/problem.js';
import { grouped, plural } from '../../../core/text/lines.js';
import type { CurateReport } from '../../../features/memory/curate/index.js';
import { parseToolsets, TOOLSET_NAMES, type ToolsetName } from '../../mcp/toolset-names.js';
import type * as servers from '../../servers.js';
import { addCommand, addReadingCommand, type Register, repeated } from '../command.js';
import { briefProblemLines, inert, paint, warn } from '../terminal.js';
import { check } from './check.js';
import { hook } from './hook.js';
import { hooks } from './hooks.js';
import { watch } from './watch.js';

const LISTED_A_KIND = 20;

const curate: Register = (program, session) => {
  addCommand(program, {
    usage: 'curate',
    summary: 'find duplicates, stale facts, orphans and unlinked mentions',
    examples: ['cairn curate', 'cairn curate --only duplicate --apply'],
  })
    .option('--apply', 'merge, link and archive')
    .option('--only <kind>', 'duplicate, rival, compaction, stale, mention or orphan; repeat for more', repeated)
    .option('--no-model', "do without the vault's chat model")
    .action(async (options: { only?: string[] }) => {
      session.answer(await session.run('curate', options), (report) =>
        describeFindings(report, options.only ? Number.POSITIVE_INFINITY : LISTED_A_KIND),
      );
    });
};

function describeFindings({ findings, warnings }: CurateReport, listed: number): string[] {
  for (const warning of warnings) warn(warning);
  if (findings.length === 0) return ['Nothing needs tidying.'];
  const lines = [...new Set(findings.map(({ kind }) => kind))].flatMap((kind) => {
    const own = findings.filter((finding) => finding.kind === kind);
    return [
      ...own.slice(0, listed).map(({ path, line, message, status }) => {
        const text = inert(`${path}${line ? `:${line}` : ''}: ${kind}: ${message}`);
        return status === 'applied' ? `${text} ${paint.green('(done)')}` : status === 'manual' ? paint.dim(text) : text;
      }),
      ...(own.length > listed
        ? [paint.dim(`… and ${own.length - listed} more; \`--only ${kind}\` lists them all`)]
        : []),
    ];
  });
  const count = (wanted: string): number => findings.filter(({ status }) => status === wanted).length;
  const parts = [
    count('applied') > 0 && `Made ${plural(count('applied'), 'change')}.`,
    count('proposed') > 0 && `\`--apply\` would make ${plural(count('proposed'), 'change')}.`,
    count('manual') + count('refused') > 0 &&
      `${plural(count('manual') + count('refused'), 'finding is', 'findings are')} left to you.`,
  ];
  return [...lines, '', parts.filter(Boolean).join(' ')];
}

const updateIndex: Register = (program, session) => {
  addCommand(program, {
    usage: 'index',
    summary: 'bring the search index up to date',
    examples: ['cairn index --rebuild'],
  })
    .option('--rebuild', 'read every file again')
    .action(async (options: { rebuild?: boolean }) => {
      const report = await session.run('index', options);
      session.answer(report, ({ notes, changed, removed, problems }) => [
        ...briefProblemLines(problems),
        `${plural(notes, 'note')}: ${grouped(changed)} changed, ${grouped(removed)} removed.`,
      ]);
      if (hasErrors(report.problems)) process.exitCode = 1;
    });
};

const site: Register = (program, session) => {
  const examples = ['cairn site build --out ~/site', 'cairn site build --out public --public --base /notes/'];
  const group = addCommand(program, { usage: 'site', summary: 'write the site as plain files', examples });
  addReadingCommand(group, { usage: 'build', summary: 'write the pages whose inputs changed', examples })
    .requiredOption('--out <dir>', 'a new folder, or one from an earlier build')
    .option('--public', 'only notes with `publish: true`')
    .option('--base <path>', 'the path under which the site is hosted')
    .option('--url <url>', 'where it is hosted, for the sitemap and the feed')
    .action(async (options: { out: string; public?: boolean; base?: string; url?: string; refresh: boolean }) => {
      session.answer(await session.run('buildSite', options), ({ pages, rendered, skipped, out }) => [
        ...skipped.map((path) => `Left out, since its name is too long for a file: ${inert(path)}`),
        `${plural(pages, 'page')} in ${inert(out)}, ${grouped(rendered)} rendered.`,
      ]);
      if (!options.public) warn('This build holds your private notes. Use --public for a site that you publish.');
      else if (!options.url)
        warn('Search engines want whole addresses in a sitemap. Pass --url https://your.host/ for those.');
    });
};

const mcp: Register = (program, session) => {
  addCommand(program, {
    usage: 'mcp',
    summary: 'serve an agent over standard input and output',
    examples: ['cairn mcp --vault ~/notes', 'cairn mcp --read-only --room homelab'],
  })
    .option('--read-only', 'offer no tool that writes')
    .option('--room <room>', 'open only this room')
    .option('--toolsets <names>', `further tools: ${TOOLSET_NAMES.join(', ')}`, parseToolsets)
    .action(
      async ({
        readOnly = false,
        room: wanted,
        toolsets = [],
      }: {
        readOnly?: boolean;
        room?: string;
        toolsets?: ToolsetName[];
      }) => {
        const vault = await session.vault();
        const { requireRoom } = await import('../../../features/reports/index.js');
        const room =
          wanted === undefined
            ? undefined
            : await vault.index.read((db) => requireRoom(db, wanted).name, { refresh: true });
        await loadBundle<typeof servers>('servers').serveOverStdio(vault.root, { readOnly, room, toolsets });
      },
    );
};

export const UPKEEP: Register[] = [check, curate, updateIndex, watch, site, hooks, mcp, hook];
