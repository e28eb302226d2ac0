import { CairnError } from '../../../core/errors.js';
import { hasErrors } from '../../../core/problem.js';
import { addCommand, type Register, seconds } from '../command.js';
import { describeSync } from '../sync-report.js';
import { warn } from '../terminal.js';
import { watchUntilStopped } from './watch.js';

const NO_REMOTE = 'There is no remote, so nothing left this device. Add one with `git remote add origin URL`.';

export const sync: Register = (program, session) => {
  addCommand(program, {
    usage: 'sync',
    summary: 'commit, merge and push the vault',
    examples: ['cairn sync', 'cairn sync --watch --quiet 10'],
  })
    .option('--watch', 'keep syncing until stopped')
    .option('--quiet <seconds>', 'with --watch: how long edits must pause', seconds)
    .option('--poll <seconds>', 'with --watch: how often to ask the remote', seconds)
    .action(async ({ watch, quiet, poll }: { watch?: boolean; quiet?: number; poll?: number }) => {
      if (watch) return watchUntilStopped(session, { quietSeconds: quiet, pollSeconds: poll });
      if (quiet !== undefined || poll !== undefined)
        throw new CairnError('usage', '--quiet and --poll go with --watch.');
      const { syncAndAlert } = await import('../../../features/governance/sync-alerts/index.js');
      const report = await syncAndAlert(await session.vault(), {});
      session.answer(report, () => {
        const lines = describeSync(report);
        return lines.length > 0 || report.remote === null ? lines : [`Up to date with ${report.remote}.`];
      });
      if (report.remote === null) warn(NO_REMOTE);
      if (hasErrors(report.problems)) process.exitCode = 1;
    });
};
