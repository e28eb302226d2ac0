// The commands under "Set-up" in `cairn --help`. A long one has a file of its own.

import { existsSync } from 'node:fs';
import { CairnError } from '../../../core/errors.js';
import { plural } from '../../../core/text/lines.js';
import { diskPath, fromDisk, SETTINGS_FILE } from '../../../core/vault/paths.js';
import type { Checkup } from '../../../features/device/doctor/index.js';
import type { SetupReport } from '../../../features/device/setup/index.js';
import { addCommand, type Register } from '../command.js';
import { inert, paint, problemLine } from '../terminal.js';
import { completion } from './completion.js';
import { connect, disconnect } from './connect.js';
import { model } from './model.js';

const init: Register = (program, session) => {
  addCommand(program, {
    usage: 'init [dir]',
    summary: 'create a vault, or adopt a folder of notes',
    examples: ['cairn init ~/notes', 'cd ~/Obsidian/Personal && cairn init'],
  }).action(async (dir: string | undefined) => {
    const { nearestVault } = await import('../../../core/vault/locate.js');
    // Inside a vault, `init` mends that one. A vault elsewhere is never meant: then it is this folder.
    const nearest = nearestVault();
    const isHere = nearest && (fromDisk(nearest, process.cwd()) !== null || nearest === diskPath('vault'));
    const around = isHere ? nearest : undefined;
    const chosen = dir ?? (session.options.vault || process.env.CAIRN_VAULT || around);
    session.answer(await session.runAlone('init', { dir: chosen }), describeSetup);
  });
};

function describeSetup({
  vault,
  notes,
  editor,
  written,
  hooksFolder,
  isDefault,
  problems = [],
}: SetupReport): string[] {
  return [
    `${paint.bold(inert(vault))} is ready, with ${plural(notes, editor ? `${editor} note` : 'note')}.`,
    ...(written.length > 0 ? [`Wrote ${written.join(', ')}. Nothing was committed.`] : []),
    `Installed git hooks in ${inert(hooksFolder)}. Any that were there still run.`,
    isDefault ? 'It is the default vault on this device.' : 'To use it, run commands in that folder or pass --vault.',
    ...problems.map(problemLine),
    paint.dim('Next: `cairn search WORDS`, `cairn serve`, `cairn sync`.'),
  ];
}

const clone: Register = (program, session) => {
  addCommand(program, {
    usage: 'clone <url> <dir>',
    summary: 'set up an existing vault on this device',
    examples: ['cairn clone git@example.com:me/notes.git ~/notes'],
  }).action(async (url: string, dir: string) => {
    session.answer(await session.runAlone('clone', { url, dir }), (report) =>
      existsSync(diskPath(report.vault, SETTINGS_FILE))
        ? describeSetup(report)
        : [
            inert(`${report.vault} is cloned, and is no vault yet: it has no ${SETTINGS_FILE}.`),
            'Run `cairn init` in it.',
          ],
    );
  });
};

const doctor: Register = (program, session) => {
  addCommand(program, {
    usage: 'doctor',
    summary: 'check the set-up, and say how to mend it',
    examples: ['cairn doctor'],
  })
    .option('--offline', 'contact neither the remote nor a model')
    .action(async ({ offline = false }: { offline?: boolean }) => {
      const [{ examineVault }, { examineClients }] = await Promise.all([
        import('../../../features/device/doctor/index.js'),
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
      session.answer({ checks }, () => checks.flatMap(describeCheckup));
    });
};

function describeCheckup({ name, status, message, fix }: Checkup): string[] {
  const sign = { ok: paint.green('✓'), warning: paint.yellow('!'), error: paint.red('✗') }[status];
  return [
    `${sign} ${name.padEnd(13)} ${inert(message)}`,
    ...(fix ? [`${' '.repeat(16)}${paint.bold(`→ ${inert(fix)}`)}`] : []),
  ];
}

export const SETUP: Register[] = [init, clone, connect, disconnect, doctor, model, completion];
