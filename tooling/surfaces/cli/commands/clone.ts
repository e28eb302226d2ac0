import { addCommand, type Register } from '../command.js';
import { describeSetup } from './init.js';

export const clone: Register = (program, session) => {
  addCommand(program, {
    usage: 'clone <url> <dir>',
    summary: 'set up an existing vault on this device',
    examples: ['cairn clone git@example.com:me/notes.git ~/notes'],
  }).action(async (url: string, dir: string) => {
    const { cloneVault } = await import('../../../features/setup/index.js');
    session.answer(await cloneVault({ url, dir }), describeSetup);
  });
};
