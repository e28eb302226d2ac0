import { plural } from '../../../core/text/lines.js';
import { shellWord } from '../../../core/text/shell-word.js';
import { diskPath } from '../../../core/vault/paths.js';
import { addCommand, addReadingCommand, type Register, repeated, textOf, wholeNumber } from '../command.js';
import { columns, inert, markdownLines, paint, warn } from '../terminal.js';

export const room: Register = (program, session) => {
  const examples = [
    'cairn room new homelab --instructions "Prefer a systemd timer to another service."',
    'cairn room assign "Photo backup" homelab',
    'cairn room show homelab',
  ];
  const group = addCommand(program, { usage: 'room', summary: 'keep the notes of a topic together', examples });
  addCommand(group, { usage: 'new <name>', summary: 'create a room', examples: examples.slice(0, 1) })
    .option('--instructions <text>', 'what an agent should know there, or - to read standard input')
    .action(async (name: string, { instructions = '' }: { instructions?: string }) => {
      const vault = await session.vault();
      session.answer(
        await session.run('createRoom', { name, instructions: await textOf([instructions]) }),
        ({ path }) => [inert(diskPath(vault.root, path))],
      );
    });
  addReadingCommand(group, { usage: 'list', summary: 'list the rooms', examples: ['cairn room list'] }).action(
    async (options: object) => {
      session.answer(await session.run('rooms', options), ({ rooms }) => {
        if (rooms.length === 0) warn('There are no rooms yet. `cairn room new NAME` makes one.');
        return columns(
          rooms.map(({ name, notes, lastActive, path }) => [
            name,
            plural(notes, 'note'),
            lastActive,
            path ?? 'no ROOM.md',
          ]),
        );
      });
    },
  );
  addCommand(group, {
    usage: 'assign <note> <room>',
    summary: 'put a note in a room; - takes it out',
    examples: examples.slice(1, 2),
  }).action(async (note: string, name: string) => {
    session.answer(await session.run('assignRoom', { note, room: name === '-' ? null : name }), (result) => [
      inert(`${result.path} is in ${result.room === null ? 'no room' : `the room ${result.room}`}.`),
    ]);
  });
  addReadingCommand(group, {
    usage: 'show <name>',
    summary: "show a room's instructions, loci, conversations and open threads",
    examples: examples.slice(2),
  }).action(async (name: string, options: object) => {
    const { roomMarkdown } = await import('../../../features/reports/index.js');
    session.answer(await session.run('room', { name, ...options }), (shown) => [
      ...markdownLines(roomMarkdown(shown).join('\n').split('\n')),
      '',
      paint.dim(inert(`${plural(shown.notes, 'note')}: cairn list --room ${shellWord(shown.name)}`)),
    ]);
  });
};

export const locus: Register = (program, session) => {
  const examples = ['cairn locus new "Retries need jitter" --from "Flaky queue consumer" --room backend'];
  const group = addCommand(program, { usage: 'locus', summary: 'keep an insight from a conversation', examples });
  addCommand(group, { usage: 'new [title...]', summary: 'create a locus and print its path', examples })
    .option('--from <conversation>', 'its source, whose last answer is quoted')
    .option('--message <n>', 'quote this message instead', wholeNumber(1))
    .option('--body <text>', 'your own words in place of a quotation, or - to read standard input')
    .option('--room <room>', "default: the conversation's")
    .option('--tag <tag>', 'a tag; repeat for more', repeated)
    .action(async (words: string[], { body, ...options }: { body?: string }) => {
      const vault = await session.vault();
      const input = { title: words.join(' ') || undefined, body: body && (await textOf([body])), ...options };
      session.answer(await session.run('createLocus', input), ({ path }) => [inert(diskPath(vault.root, path))]);
    });
};
