import { CairnError } from '../../../core/errors.js';
import type { Checkup } from '../../../features/device/status/index.js';
import { addCommand, type Register } from '../command.js';
import { inert, paint } from '../terminal.js';

export const doctor: Register = (program, session) => {
  addCommand(program, {
    usage: 'doctor',
    summary: 'check the set-up, and say how to mend it',
    examples: ['cairn doctor'],
  })
    .option('--offline', 'contact neither the remote nor a model')
    .action(async ({ offline = false }: { offline?: boolean }) => {
      const [{ examineVault }, { examineClients }] = await Promise.all([
        import('../../../features/device/status/index.js'),
        import('../../clients/doctor.js'),
      ]);
      const checks = await session.vault().then(
        async (vault) => [...(await examineVault(vault, offline)), ...(await examineClients(vault.root))],
        (error: unknown): Checkup[] => {
          if (!(error instanceof CairnError) || error.code !== 'bad-settings') throw error;
          return [
            {
              name: 'settings',
              status: 'error',
              message: `${error.message} Until then, nothing else runs.`,
              fix: '$EDITOR cairn.yaml',
            },
          ];
        },
      );
      if (checks.some(({ status }) => status === 'error')) process.exitCode = 1;
      session.answer({ checks }, () => checks.flatMap(describe));
    });
};

function describe({ name, status, message, fix }: Checkup): string[] {
  const sign = { ok: paint.green('✓'), warning: paint.yellow('!'), error: paint.red('✗') }[status];
  return [
    `${sign} ${name.padEnd(13)} ${inert(message)}`,
    ...(fix ? [`${' '.repeat(16)}${paint.bold(`→ ${inert(fix)}`)}`] : []),
  ];
}
