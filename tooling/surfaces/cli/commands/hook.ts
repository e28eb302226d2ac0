import os from 'node:os';
import { addCommand, type Register } from '../command.js';

const WORKER_LIMIT_MS = 10 * 60_000;

export const hook: Register = (program, session) => {
  // The launcher sends all but a request for help to `clients/hook-main.ts`.
  addCommand(program, {
    usage: 'hook <client>',
    summary: "answer a coding agent's event; `connect` sets this up",
    examples: ['cairn hook claude-code < event.json'],
  });

  program.command('archive-sessions', { hidden: true }).action(async () => {
    const [{ logTrouble }, { workOffQueue }] = await Promise.all([
      import('../../../core/vault/device-log.js'),
      import('../../../features/device/live-sessions/index.js'),
    ]);
    const report = (problem: unknown): void => logTrouble('archiving', problem);
    setTimeout(() => {
      report('stopped after ten minutes');
      process.exit(1);
    }, WORKER_LIMIT_MS).unref();
    if (os.getPriority() < os.constants.priority.PRIORITY_BELOW_NORMAL)
      os.setPriority(os.constants.priority.PRIORITY_BELOW_NORMAL);
    await session
      .vault()
      .then((vault) => workOffQueue(vault, report))
      .catch(report);
  });
};
