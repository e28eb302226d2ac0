import { text } from 'node:stream/consumers';
import type { Problem } from '../../../core/problem.js';
import { diskPath } from '../../../core/vault/paths.js';
import { addCommand, type Register } from '../command.js';
import type { Session } from '../session.js';
import { inert, problemLine, warn } from '../terminal.js';

export const hooks: Register = (program, session) => {
  const examples = ['cairn hooks install', 'cd /srv/notes.git && cairn hooks install --server'];
  const group = addCommand(program, {
    usage: 'hooks',
    summary: 'install the git hooks, here or on a server',
    examples,
  });
  addCommand(group, { usage: 'install', summary: 'install the hooks and the merge driver again', examples })
    .option('--server', 'inside a bare repository: check every push')
    .action(async ({ server }: { server?: boolean }) => {
      const [{ installHooks, installServerHook }, { requireRepository }] = await Promise.all([
        import('../../../core/git/hooks.js'),
        import('../../../core/git/repository.js'),
      ]);
      const installed = await (server
        ? installServerHook(diskPath('.'))
        : installHooks(requireRepository((await session.vault()).root)));
      session.answer(installed, ({ hooks: names, hooksFolder }) => [
        `Installed ${names.join(', ')} in ${inert(hooksFolder)}.`,
      ]);
    });

  // git calls the rest.
  group.command('pre-push <remote>', { hidden: true }).action(async (remote: string) => {
    const { checkOutgoing } = await import('../../../features/notes/check/index.js');
    refuse(
      session,
      await checkOutgoing(await session.vault(), remote, await text(process.stdin)),
      'Mend the commits named above, or run `cairn sync --remake`, which makes them again without those files.',
    );
  });
  group.command('pre-receive', { hidden: true }).action(async () => {
    const { checkIncoming } = await import('../../../features/notes/check/index.js');
    const advice =
      'This server goes by the policy that it already holds. Mend the commits named above, or first push a change of policy by itself.';
    refuse(session, await checkIncoming(process.cwd(), await text(process.stdin)), advice);
  });
  program
    .command('merge-driver <base> <ours> <theirs> <path>', { hidden: true })
    .action(async (base: string, ours: string, theirs: string, path: string) => {
      const { runMergeDriver } = await import('../../../features/sync/index.js');
      const result = await runMergeDriver({ base, ours, theirs, path });
      if (result === 'kept-both') warn(`Kept both versions of ${path}. See \`cairn conflicts\`.`);
      if (result === 'conflict') process.exitCode = 1;
    });
};

function refuse(session: Session, problems: Problem[], advice: string): void {
  session.answer({ problems }, () =>
    problems.length > 0 ? [...problems.map(problemLine), `Cairn refused the push. ${advice}`] : [],
  );
  if (problems.length > 0) process.exitCode = 1;
}
