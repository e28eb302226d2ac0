import { hasErrors, type Problem } from '../../../core/problem.js';
import { plural } from '../../../core/text/lines.js';
import { addReadingCommand, type Register } from '../command.js';
import { briefProblemLines, problemLine } from '../terminal.js';

export const check: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'check',
    summary: 'report problems in notes',
    examples: ['cairn check', 'cairn check --staged'],
  })
    .option('--staged', 'check what is staged for commit, as the pre-commit hook does')
    .action(async (options: { staged?: boolean; refresh: boolean }) => {
      const { checkVault } = await import('../../../features/check/index.js');
      const report = await checkVault(await session.vault(), options);
      session.answer(report, ({ problems }) =>
        options.staged ? briefProblemLines(problems) : [...problems.map(problemLine), summary(problems)],
      );
      if (hasErrors(report.problems)) process.exitCode = 1;
    });
};

function summary(problems: Problem[]): string {
  const errors = problems.filter((problem) => problem.severity === 'error').length;
  return problems.length === 0
    ? 'No problems.'
    : `${plural(errors, 'error')}, ${plural(problems.length - errors, 'warning')}.`;
}
