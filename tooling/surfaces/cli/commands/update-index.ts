import { hasErrors } from '../../../core/problem.js';
import { grouped, plural } from '../../../core/text/lines.js';
import { addCommand, type Register } from '../command.js';
import { briefProblemLines } from '../terminal.js';

export const updateIndex: Register = (program, session) => {
  addCommand(program, {
    usage: 'index',
    summary: 'bring the search index up to date',
    examples: ['cairn index --rebuild'],
  })
    .option('--rebuild', 'read every file again')
    .action(async (options: { rebuild?: boolean }) => {
      const feature = await import('../../../features/device/status/index.js');
      const report = await feature.updateIndex(await session.vault(), options);
      session.answer(report, ({ notes, changed, removed, problems }) => [
        ...briefProblemLines(problems),
        `${plural(notes, 'note')}: ${grouped(changed)} changed, ${grouped(removed)} removed.`,
      ]);
      if (hasErrors(report.problems)) process.exitCode = 1;
    });
};
