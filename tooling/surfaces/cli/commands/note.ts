import { addCommand, type Register, textOf } from '../command.js';

export const note: Register = (program, session) => {
  addCommand(program, {
    usage: 'note <text...>',
    summary: "add a timed entry to today's note",
    examples: ['cairn note "Moved the backups to the new disk"', 'git log -1 --format=%B | cairn note -'],
  }).action(async (words: string[]) => {
    const { addDailyEntry } = await import('../../../features/memory/index.js');
    session.answer(await addDailyEntry(await session.vault(), { text: await textOf(words) }), ({ path, time }) => [
      `Added to ${path} at ${time}.`,
    ]);
  });
};
