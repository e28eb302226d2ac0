// `npm run docs` records what was added. What was removed fails here, whatever is updated.
import { expect, test } from 'vitest';
import { read } from '../support/files.js';
import { PROJECT } from '../support/processes.js';
import { commandsUnder, promisesOf, surface } from './surface.js';

test('no command, flag, field, tool, route or export has gone', async () => {
  const lines = surface();
  const now = new Set(promisesOf(lines));
  expect(
    promisesOf(read(PROJECT, 'test/compatibility/surface.txt').split('\n').filter(Boolean)).filter(
      (promise) => !now.has(promise),
    ),
  ).toEqual([]);
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('surface.txt');
});

test('the command reference is up to date', async () => {
  const cell = (text) => text.replaceAll('|', '\\|');
  const rows = commandsUnder().flatMap(({ name, command }) => {
    if (command.commands.length > 0 && command.description() !== '' && !command._actionHandler) return [];
    const usage = [
      name,
      ...command.registeredArguments.map((one) =>
        (one.required ? '$' : '[$]').replace('$', one.name().toUpperCase() + (one.variadic ? '...' : '')),
      ),
    ];
    const flags = command.options.filter(({ hidden }) => !hidden).map(({ long }) => `\`${long}\``);
    const group = command.parent.parent ? '' : command.helpGroup();
    return {
      group: group || command.parent.helpGroup() || command.parent.parent.helpGroup(),
      row: `| \`${cell(usage.join(' '))}\` | ${cell(command.description())} | ${flags.join(' ')} |`,
    };
  });
  const tables = [...new Set(rows.map(({ group }) => group))].map((heading) =>
    [
      `### ${heading.replace(':', '')}\n`,
      '| Command | Does | Flags |',
      '|---|---|---|',
      ...rows.filter(({ group }) => group === heading).map(({ row }) => row),
    ].join('\n'),
  );
  const [written] = read(PROJECT, 'docs/commands.md').split(/(?<=^## Reference\n)/m);
  await expect(
    `${written}\n\`npm run docs\` generates this from the code.\n\n${tables.join('\n\n')}\n`,
  ).toMatchFileSnapshot('../../docs/commands.md');
});
