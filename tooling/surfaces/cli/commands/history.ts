import { localTime } from '../../../core/text/dates.js';
import { addCommand, type Register, wholeNumber } from '../command.js';
import { columns, warn } from '../terminal.js';

export const history: Register = (program, session) => {
  addCommand(program, {
    usage: 'history <note>',
    summary: "list a note's versions, through renames",
    examples: ['cairn history "Photo backup"'],
  })
    .option('--limit <n>', 'only the newest', wholeNumber(1))
    .action(async (note: string, options: { limit?: number }) => {
      const { noteHistory } = await import('../../../features/notes/history/index.js');
      session.answer(await noteHistory(await session.vault(), { note, ...options }), ({ path: current, revisions }) => {
        if (revisions.length === 0) warn(`${current} has not been committed yet.`);
        return columns(
          revisions.map(({ commit, time, author, change, subject, path }) => [
            commit.slice(0, 8),
            localTime(time),
            author,
            change,
            path === current ? subject : `${subject} (as ${path})`,
          ]),
        );
      });
    });
};
