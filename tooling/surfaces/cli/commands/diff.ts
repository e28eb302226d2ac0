import { addCommand, type Register } from '../command.js';
import { inert, paint } from '../terminal.js';

export const diff: Register = (program, session) => {
  addCommand(program, {
    usage: 'diff [note]',
    summary: 'show what has changed',
    examples: ['cairn diff', 'cairn diff MEMORY --at 2025-03-01'],
  })
    .option('--at <date|rev>', 'compare with then, not with the last commit')
    .action(async (note: string | undefined, options: { at?: string }) => {
      const { diffNotes } = await import('../../../features/notes/history/index.js');
      session.answer(await diffNotes(await session.vault(), { note, ...options }), ({ changes }) =>
        changes.flatMap(({ path, change, patch }) =>
          inert(patch?.trimEnd() ?? `${path}: ${change}, not as text`)
            .split('\n')
            .map(colourLine),
        ),
      );
    });
};

function colourLine(line: string): string {
  if (/^(?:--- a|\+\+\+ b)\//.test(line)) return paint.bold(line);
  return line.startsWith('+') ? paint.green(line) : line.startsWith('-') ? paint.red(line) : line;
}
