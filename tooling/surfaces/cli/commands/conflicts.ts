import { Option } from 'commander';
import { plural } from '../../../core/text/lines.js';
import type { Conflict } from '../../../features/sync/index.js';
import { addCommand, addReadingCommand, type Register, wholeNumber } from '../command.js';
import { inert, paint } from '../terminal.js';

export const conflicts: Register = (program, session) => {
  const examples = ['cairn conflicts', 'cairn conflicts resolve projects/plan.md --keep other'];
  const group = addReadingCommand(program, {
    usage: 'conflicts',
    summary: 'list and settle what two devices changed differently',
    examples,
  });
  group.action(async (options: { refresh: boolean }) => {
    session.answer(await session.run('conflicts', options), ({ conflicts: found }) =>
      found.length === 0
        ? ['No conflicts.']
        : [
            ...found.flatMap(describeConflict),
            paint.dim('Settle one with `cairn conflicts resolve PATH --keep current|other|both`.'),
          ],
    );
  });
  addCommand(group, { usage: 'resolve <path>', summary: 'choose between the versions', examples })
    .addOption(
      new Option('--keep <version>', 'the one in place, the other, or both')
        .choices(['current', 'other', 'both'])
        .makeOptionMandatory(),
    )
    .option('--line <n>', 'only the conflict at this line', wholeNumber(1))
    .action(async (path: string, options: { keep: 'current' | 'other' | 'both'; line?: number }) => {
      session.answer(await session.run('resolve', { path, ...options }), ({ path: file, resolved, archived }) => [
        `Settled ${plural(resolved, 'conflict')} in ${inert(file)}.`,
        ...archived.map((moved) => `The version given up is at ${inert(moved)}.`),
      ]);
    });
};

function describeConflict({ path, line, kind, name, current, other }: Conflict): string[] {
  const [kept, aside] = {
    lines: [current ?? '(edited since)', other ?? '(removed)'],
    field: [current, other ?? '(removed)'],
    deleted: ['the note as it was changed', '(deleted)'],
    renamed: [path, name],
    file: [path, name],
  }[kind];
  const version = (label: string, text: string | null | undefined): string =>
    `  ${paint.dim(label.padEnd(8))} ${inert(text ?? '').replaceAll('\n', `\n${' '.repeat(11)}`)}`;
  return [`${paint.bold(`${inert(path)}:${line}`)}: ${kind}`, version('current', kept), version('other', aside), ''];
}
