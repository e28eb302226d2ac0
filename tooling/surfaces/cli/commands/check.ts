import { CairnError } from '../../../core/errors.js';
import { formatProblem, hasErrors, type Problem } from '../../../core/problem.js';
import { plural } from '../../../core/text/lines.js';
import { diskPath } from '../../../core/vault/paths.js';
import { addReadingCommand, type Register } from '../command.js';
import type { Session } from '../session.js';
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
      const report = await session
        .run('check', options)
        .catch((error: unknown) => withSettingsProblems(session, error));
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

/** Settings so wrong that nothing else can be checked are still reported in full, each with its line. */
async function withSettingsProblems(session: Session, error: unknown): Promise<never> {
  if (!(error instanceof CairnError) || error.code !== 'bad-settings') throw error;
  const { settingsProblemsIn } = await import('../../../core/settings/problems.js');
  const problems = settingsProblemsIn(diskPath(await session.folder()));
  if (!hasErrors(problems)) throw error;
  const lines = ['Nothing else is checked until the settings are mended.', ...problems.map(formatProblem)];
  throw new CairnError(error.code, lines.join('\n'), { problems });
}
