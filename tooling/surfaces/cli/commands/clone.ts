import { existsSync } from 'node:fs';
import { diskPath, SETTINGS_FILE } from '../../../core/vault/paths.js';
import { addCommand, type Register } from '../command.js';
import { inert } from '../terminal.js';
import { describeSetup } from './init.js';

export const clone: Register = (program, session) => {
  addCommand(program, {
    usage: 'clone <url> <dir>',
    summary: 'set up an existing vault on this device',
    examples: ['cairn clone git@example.com:me/notes.git ~/notes'],
  }).action(async (url: string, dir: string) => {
    const { cloneVault } = await import('../../../features/device/setup/index.js');
    session.answer(await cloneVault({ url, dir }), (report) =>
      existsSync(diskPath(report.vault, SETTINGS_FILE))
        ? describeSetup(report)
        : [
            inert(`${report.vault} is cloned, and is no vault yet: it has no ${SETTINGS_FILE}.`),
            'Run `cairn init` in it.',
          ],
    );
  });
};
