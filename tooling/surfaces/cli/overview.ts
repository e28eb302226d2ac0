import type { Command } from 'commander';

const MARGIN = 13;

/** `cairn --help` on one screen: the first group with a line for each command, and the others by name. */
export function overview(program: Command): string {
  const groups = new Map<string, Command[]>();
  for (const command of program.commands.filter((one) => one.description() !== ''))
    groups.set(command.helpGroup(), [...(groups.get(command.helpGroup()) ?? []), command]);
  const [[heading = '', everyday = []] = [], ...others] = groups;
  return [
    'Usage: cairn [--vault DIR] [--json] [--verbose] [--version] COMMAND [--help]',
    '',
    heading,
    ...everyday.map((command) => `  ${command.name()}`.padEnd(MARGIN) + command.description()),
    '',
    ...others.map(([name, commands]) => name.padEnd(MARGIN) + commands.map((command) => command.name()).join(' ')),
    '',
    '',
  ].join('\n');
}
