import { hasErrors, type Problem } from '../../../core/problem.js';
import { plural } from '../../../core/text/lines.js';
import { addReadingCommand, type Register } from '../command.js';
import { briefProblemLines, inert, problemLine } from '../terminal.js';

export const check: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'check',
    summary: 'report problems in notes',
    examples: ['cairn check', 'cairn check --staged'],
  })
    .option('--staged', 'check what is staged for commit, as the pre-commit hook does')
    .option('--fix', 'make the safe repairs')
    .option('--dry-run', 'with --fix: only name the notes')
    .action(async (options: { staged?: boolean; fix?: boolean; dryRun?: boolean; refresh: boolean }) => {
      const { checkAcross } = await import('../../../features/federation/vaults/index.js');
      const report = await checkAcross(await session.vault(), options);
      session.answer(report, ({ problems, fixed = [] }) =>
        options.staged
          ? briefProblemLines(problems)
          : [
              ...problems.map(problemLine),
              ...fixed.map((path) => `${options.dryRun ? 'Would fix' : 'Fixed'} ${inert(path)}`),
              summary(problems),
            ],
      );
      if (hasErrors(report.problems)) process.exitCode = 1;
      if (options.staged && process.exitCode)
        await (await import('../../../features/governance/sync-alerts/index.js')).announceBlocked(
          await session.vault(),
          report.problems,
        );
    });
};

function summary(problems: Problem[]): string {
  const errors = problems.filter((problem) => problem.severity === 'error').length;
  return problems.length === 0
    ? 'No problems.'
    : `${plural(errors, 'error')}, ${plural(problems.length - errors, 'warning')}.`;
}
