import { addCommand, type Register } from '../command.js';
import { inert, paint } from '../terminal.js';

export const mv: Register = (program, session) => {
  addCommand(program, {
    usage: 'mv <from> <to>',
    summary: 'move a note or folder, and rewrite the links to it',
    examples: ['cairn mv Plan projects/Launch', 'cairn mv old.md archive/'],
  })
    .option('--dry-run', 'show what would change')
    .action(async (from: string, to: string, options: { dryRun?: boolean }) => {
      const { moveNote } = await import('../../../features/notes/index.js');
      session.answer(await moveNote(await session.vault(), { from, to, ...options }), (report) => [
        inert(`${report.dryRun ? 'Would move' : 'Moved'} ${report.from} to ${report.to}.`),
        ...report.updated.map((path) => `  links in ${inert(path)}`),
        ...report.skipped.map(({ file, reason }) => paint.yellow(inert(`  not in ${file}: ${reason}`))),
      ]);
    });
};
