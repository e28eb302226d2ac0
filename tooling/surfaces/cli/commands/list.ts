import { addReadingCommand, type Register } from '../command.js';
import { columns, warn } from '../terminal.js';

export const list: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'list',
    summary: 'list notes',
    examples: ['cairn list --type decision', 'cairn list --tag project/ledger --in daily'],
  })
    .option('--type <type>', 'of this type')
    .option('--tag <tag>', 'with this tag, or one nested under it')
    .option('--room <room>', 'in this room')
    .option('--in <dir>', 'under this folder')
    .action(async (options: { type?: string; tag?: string; room?: string; in?: string; refresh: boolean }) => {
      const { listNotes } = await import('../../../features/notes/index.js');
      session.answer(await listNotes(await session.vault(), options), ({ notes }) => {
        if (notes.length === 0) warn('No note matches.');
        return columns(notes.map(({ path, type, title }) => [path, type, title]));
      });
    });
};
