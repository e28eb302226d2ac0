import { addCommand, type Register } from '../command.js';
import { inert } from '../terminal.js';

export const restore: Register = (program, session) => {
  addCommand(program, {
    usage: 'restore <note>',
    summary: 'bring back an earlier or deleted note',
    examples: ['cairn restore Budget --at yesterday'],
  })
    .option('--at <date|rev>', 'by default the last version that was committed')
    .action(async (note: string, options: { at?: string }) => {
      const { restoreNote } = await import('../../../features/notes/history/index.js');
      session.answer(await restoreNote(await session.vault(), { note, ...options }), ({ path, commit, archived }) => [
        `Restored ${inert(path)} from ${commit.slice(0, 8)}.`,
        ...(archived ? [`Your uncommitted version is at ${inert(archived)}.`] : []),
      ]);
    });
};
