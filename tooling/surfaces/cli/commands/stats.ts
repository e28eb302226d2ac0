import { addReadingCommand, type Register } from '../command.js';
import { markdownLines } from '../terminal.js';
import { addSessionFilters } from './sessions.js';

const ROWS = 10;

export const stats: Register = (program, session) => {
  addSessionFilters(
    addReadingCommand(program, {
      usage: 'stats',
      summary: 'count sessions by provider, model, project, tag and tool',
      examples: ['cairn stats --after 2025'],
    }),
  ).action(async (options: object) => {
    const { sessionStats, statsMarkdown } = await import('../../../features/reports/index.js');
    session.answer(await sessionStats(await session.vault(), options), (result) =>
      markdownLines(statsMarkdown(result, ROWS)),
    );
  });
};
