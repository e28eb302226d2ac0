import { messageOf } from '../../../core/errors.js';
import { formatProblem, type Problem } from '../../../core/problem.js';
import { plural } from '../../../core/text/lines.js';
import type { Vault } from '../../../core/vault/vault.js';

/** Null for a vault that has no channel, which then pays nothing. */
async function notifier(vault: Vault): Promise<typeof import('../notifications/index.js') | null> {
  try {
    return vault.settings().channels ? await import('../notifications/index.js') : null;
  } catch {
    return null;
  }
}

export async function announceBlocked(vault: Vault, problems: readonly Problem[]): Promise<void> {
  const errors = problems.filter(({ severity }) => severity === 'error');
  const tell = await notifier(vault);
  if (errors.length === 0) return tell?.resolveAlert(vault, 'commit');
  tell?.notify(vault, {
    event: 'commit',
    about: 'commit',
    severity: 'high',
    state: 'blocked',
    title: 'A commit was blocked',
    text: errors.map(formatProblem).join('\n'),
  });
}

/** Notifies of how a sync ends. */
export async function announced<Report extends { conflicts: string[]; problems: Problem[] }>(
  vault: Vault,
  syncing: Promise<Report>,
): Promise<Report> {
  const report = await syncing.catch(async (error: unknown) => {
    (await notifier(vault))?.notify(vault, {
      event: 'sync',
      about: 'sync',
      severity: 'high',
      state: 'failed',
      title: 'Sync failed',
      text: messageOf(error),
    });
    throw error;
  });
  const { conflicts } = report;
  const tell = await notifier(vault);
  tell?.resolveAlert(vault, 'sync');
  if (conflicts.length > 0)
    tell?.notify(vault, {
      event: 'conflict',
      about: `conflict ${conflicts}`,
      severity: 'medium',
      state: 'open',
      title: `${plural(conflicts.length, 'conflict')} to settle`,
      text: conflicts.join('\n'),
    });
  await announceBlocked(vault, report.problems);
  return report;
}
