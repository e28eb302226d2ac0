import { plural } from '../../../core/text/lines.js';
import type { CurateReport } from '../../../features/memory/curate/index.js';
import { addCommand, type Register, repeated } from '../command.js';
import { inert, paint, warn } from '../terminal.js';

const LISTED_A_KIND = 20;

export const curate: Register = (program, session) => {
  addCommand(program, {
    usage: 'curate',
    summary: 'find duplicates, stale facts, orphans and unlinked mentions',
    examples: ['cairn curate', 'cairn curate --only duplicate --apply'],
  })
    .option('--apply', 'merge, link and archive')
    .option('--only <kind>', 'duplicate, rival, compaction, stale, mention or orphan; repeat for more', repeated)
    .option('--no-model', "do without the vault's chat model")
    .action(async (options: { only?: string[] }) => {
      const feature = await import('../../../features/memory/curate/index.js');
      session.answer(await feature.curate(await session.vault(), options), (report) =>
        describe(report, options.only ? Number.POSITIVE_INFINITY : LISTED_A_KIND),
      );
    });
};

function describe({ findings, warnings }: CurateReport, listed: number): string[] {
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
