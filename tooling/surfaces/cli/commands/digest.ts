import { addReadingCommand, type Register } from '../command.js';
import { markdownLines } from '../terminal.js';

export const digest: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'digest <period> [date]',
    summary: "sum up a day's or a week's sessions",
    examples: ['cairn digest day yesterday', 'cairn digest week 2025-03-10'],
  }).action(async (period: 'day' | 'week', date: string | undefined, options: { refresh: boolean }) => {
    const { makeDigest, digestMarkdown } = await import('../../../features/reports/index.js');
    session.answer(await makeDigest(await session.vault(), { period, date, ...options }), (result) =>
      markdownLines(digestMarkdown(result)),
    );
  });
};
