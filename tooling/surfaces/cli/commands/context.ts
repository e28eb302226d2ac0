import { grouped } from '../../../core/text/lines.js';
import type { Context } from '../../../features/memory/context/index.js';
import { addReadingCommand, type Register, wholeNumber } from '../command.js';
import { columns, inert, warn } from '../terminal.js';

export const context: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'context [query...]',
    summary: 'print what an agent should know, within a budget',
    examples: ['cairn context', 'cairn context why did we drop redis --budget 4000'],
  })
    .option('--budget <bytes>', 'bytes at most (default: 8000)', wholeNumber(0))
    .option('--project <name or dir>', 'default: the working folder')
    .option('--room <room>', "default: that of the project's note")
    .option('--session <id>', 'whose working memory to include')
    .option('--all', 'take passages from the other vaults too')
    .option('--no-model', "do without the vault's models")
    .action(async (words: string[], options: object) => {
      const { buildContext } = await import('../../../features/memory/context/index.js');
      const built = await buildContext(await session.vault(), { query: words.join(' '), ...options });
      // Printed as it is, so that the output too is within the budget.
      if (session.options.json) return session.answer(built, () => []);
      process.stdout.write(process.stdout.isTTY ? inert(built.text) : built.text);
      warn([...(built.warnings ?? []), '', ...describeSizes(built)].join('\n'));
    });
};

function describeSizes({ sections, bytes, tokens, budget }: Context): string[] {
  const number = (value: number): string => grouped(value).padStart(6);
  const rows = sections
    .filter((section) => section.bytes > 0 || section.omitted > 0)
    .map(({ name, tokens: own, bytes: size, cut, omitted }) => [
      name,
      `${number(own)} tokens`,
      `${number(size)} bytes`,
      [cut.length > 0 && `${cut.length} cut`, omitted > 0 && `${omitted} left out`].filter(Boolean).join(', '),
    ]);
  return columns([...rows, ['in all', `${number(tokens)} tokens`, `${number(bytes)} bytes`, `of ${grouped(budget)}`]]);
}
