import { plural } from '../../../core/text/lines.js';
import type { DistillReport } from '../../../features/memory/distill/index.js';
import { addCommand, type Register, wholeNumber } from '../command.js';
import { columns, paint, warn } from '../terminal.js';

const LISTED = 40;

export const distill: Register = (program, session) => {
  addCommand(program, {
    usage: 'distill [conversations...]',
    summary: 'turn new conversations into entries, facts and decisions',
    examples: ['cairn distill --dry-run', 'cairn distill --after 2025-06'],
  })
    .option('--after <date>', 'only conversations from this day on')
    .option('--limit <n>', 'conversations at most', wholeNumber(1))
    .option('--no-model', "do without the vault's chat model")
    .option('--dry-run', 'write nothing, and call no model')
    .action(async (notes: string[], options: object) => {
      const feature = await import('../../../features/memory/distill/index.js');
      session.answer(await feature.distill(await session.vault(), { notes, ...options }), describe);
    });
};

function describe({ conversations, byModel, remaining, changes, skipped, warnings, dryRun }: DistillReport): string[] {
  for (const line of [...warnings, ...skipped.map(({ path, reason }) => `Skipped part of ${path}: ${reason}`)])
    warn(line);
  if (conversations === 0) return ['No conversation has anything new.'];
  const learnt = changes.filter(({ kind }) => kind !== 'daily' && kind !== 'conversation');
  const days = changes.filter(({ kind }) => kind === 'daily').length;
  return [
    ...columns(learnt.slice(0, LISTED).map(({ kind, path }) => [kind, path])),
    ...(learnt.length > LISTED ? [paint.dim(`… and ${learnt.length - LISTED} more`)] : []),
    `Read ${plural(conversations, 'conversation')}${byModel > 0 ? ` (${byModel} with the model)` : ''}, and ${dryRun ? 'would write' : 'wrote'} to ${plural(days, 'daily note')} and ${plural(learnt.length, 'other note')}.`,
    ...(remaining > 0 ? [`${remaining} more wait for the next run.`] : []),
  ];
}
