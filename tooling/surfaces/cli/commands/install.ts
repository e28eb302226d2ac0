import type { InstallReport } from '../../../features/skills/install/index.js';
import { addCommand, type Register } from '../command.js';
import type { Session } from '../session.js';
import { columns, warn } from '../terminal.js';

const rowsOf = (items: InstallReport['items']): string[] =>
  columns(
    items
      .filter(({ status }) => status !== 'unchanged')
      .map(({ status, kind, name, client, reason = '' }) => [status, `${kind} ${name}`, client, reason]),
  );

export const install: Register = (program, session) => {
  addCommand(program, {
    usage: 'install [clients...]',
    summary: 'write the assigned skills and agents where each client looks',
    examples: ['cairn skill assign cairn && cairn install', 'cairn install cursor --project'],
  })
    .option('--project', "into this project's folders, not the user's")
    .option('--remove', 'take them out again')
    .option('--dry-run', 'change nothing')
    .action(async (clients: string[], options: { remove?: boolean }) => {
      const report = await session.run('install', {
        clients,
        ...options,
      });
      if (report.items.some(({ status }) => status === 'refused')) process.exitCode = 1;
      session.answer(report, ({ items, clients: names, dryRun }) => {
        if (items.length === 0)
          return [
            options.remove
              ? 'Nothing was installed.'
              : 'Nothing is assigned. Choose with `cairn skill assign NAME` and `cairn agent attach NAME`.',
          ];
        const rows = rowsOf(items);
        return rows.length > 0
          ? [...rows, ...(dryRun ? ['Nothing was changed.'] : [])]
          : [`Up to date in ${names.join(', ')}.`];
      });
    });
};

/** After a command that changes what the clients should have. */
export async function updateClients(session: Session, hint = false): Promise<void> {
  const items = await (await import('../../../features/skills/install/index.js')).keepInstalled(await session.vault());
  for (const row of items ? rowsOf(items) : hint ? ['`cairn install` writes it into the clients on this device.'] : [])
    warn(row);
}
