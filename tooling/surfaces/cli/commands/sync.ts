import type { SyncReport } from '../../../features/sync/index.js';
import { addCommand, type Register } from '../command.js';

export const sync: Register = (program, session) => {
  addCommand(program, { usage: 'sync', summary: 'commit, merge and push the vault', examples: ['cairn sync'] }).action(
    async () => {
      const { syncVault } = await import('../../../features/sync/index.js');
      session.answer(await syncVault(await session.vault(), {}), describeSync);
    },
  );
};

function describeSync({ committed, pulled, pushed, remote }: SyncReport): string[] {
  const steps = [
    committed && 'Committed your changes.',
    pulled && `Merged changes from ${remote}.`,
    pushed && `Pushed to ${remote}.`,
  ];
  if (remote === null)
    steps.push('There is no remote, so nothing left this device. Add one with `git remote add origin URL`.');
  const done = steps.filter((step) => step !== false);
  return done.length > 0 ? done : [`Up to date with ${remote}.`];
}
