import { diskPath } from '../../../core/vault/paths.js';
import { addCommand, type Register, repeated, textOf } from '../command.js';
import { inert } from '../terminal.js';

interface Options {
  type?: string;
  tag?: string[];
  room?: string;
  in?: string;
  body?: string;
}

export const newNote: Register = (program, session) => {
  addCommand(program, {
    usage: 'new <title...>',
    summary: 'create a note and print its path',
    examples: [
      'cairn new "Use SQLite for the cache" --type decision --tag storage',
      '$EDITOR "$(cairn new Reading list)"',
    ],
  })
    .option('--type <type>', 'its type, which also chooses the folder')
    .option('--tag <tag>', 'a tag; repeat for more', repeated)
    .option('--room <room>', 'the room that it joins')
    .option('--in <dir>', 'the folder')
    .option('--body <text>', 'its text, or - to read standard input')
    .action(async (words: string[], { tag: tags, body, ...options }: Options) => {
      const { createNote } = await import('../../../features/notes/index.js');
      const vault = await session.vault();
      const input = { title: words.join(' '), tags, body: body && (await textOf([body])), ...options };
      session.answer(await createNote(vault, input), ({ path }) => [inert(diskPath(vault.root, path))]);
    });
};
