import { CairnError } from '../../../core/errors.js';
import type * as feature from '../../../features/automation/plugins/index.js';
import { askingHere } from '../approval-prompt.js';
import { addCommand, type Register, textOf } from '../command.js';
import { columns, confirm, inert, warn } from '../terminal.js';
import { stopSignal } from '../until-stopped.js';

const load = (): Promise<typeof feature> => import('../../../features/automation/plugins/index.js');

function describe({ name, version, description, usage, parameters, path, problem }: feature.Plugin): string[] {
  return [
    ...[`${name} ${version}`, problem ?? description, usage && `Usage: ${usage}`].filter(Boolean).map(inert),
    ...columns(parameters.map((one) => [`  ${one.name}`, one.type, one.required ? 'required' : '', one.description])),
    inert(path),
  ];
}

export const plugin: Register = (program, session) => {
  const examples = ['cairn plugin install ./hello', 'cairn plugin run hello -- --loud world'];
  const group = addCommand(program, {
    usage: 'plugin',
    summary: 'give agents and jobs programs of your own',
    examples,
  });
  addCommand(group, { usage: 'list', summary: 'list the plugins', examples }).action(async () => {
    session.answer(await session.run('plugins', {}), ({ plugins }) =>
      plugins.length > 0
        ? columns(
            plugins.map(({ name, version, origin, description, problem }) => [
              name,
              version,
              origin,
              problem ? `skipped: ${problem}` : description,
            ]),
          )
        : ['There are none.'],
    );
  });
  addCommand(group, { usage: 'show <name>', summary: 'show how a plugin is used', examples }).action(
    async (name: string) => {
      session.answer(await session.run('plugin', { name }), describe);
    },
  );
  addCommand(group, {
    usage: 'install <source>',
    summary: 'install one from a file, a folder or a git repository',
    examples,
  })
    .option('--device', 'keep it on this device, as suits a compiled one')
    .option('--yes', 'do not ask before running code from a repository')
    .action(async (source: string, options: { yes?: boolean }) => {
      const { isRepositoryAddress } = await load();
      const asks = isRepositoryAddress(source) && !options.yes && process.stdin.isTTY;
      const yes = asks ? await confirm(`Run code from ${inert(source)}, with all your rights?`) : options.yes;
      session.answer(await session.run('installPlugin', { ...options, source, yes }), describe);
    });
  addCommand(group, { usage: 'uninstall <name>', summary: 'archive a plugin', examples }).action(
    async (name: string) => {
      session.answer(await session.run('uninstallPlugin', { name }), ({ archived }) => [
        inert(`Moved to ${archived}.`),
      ]);
    },
  );
  addCommand(group, { usage: 'run <name> [args...]', summary: 'run a plugin', examples })
    .option('--timeout <duration>', 'default: 15m')
    .option('--stdin', 'pass standard input on to it')
    .allowUnknownOption()
    .action(async (name: string, words: string[], { stdin, timeout }: { stdin?: boolean; timeout?: string }) => {
      const args = words.filter((_, at) => at !== words.indexOf('--'));
      const result = await session.run(
        'runPlugin',
        { name, args, timeout, input: stdin ? await textOf(['-']) : undefined },
        { caller: askingHere(), signal: stopSignal(), onStderr: (text) => process.stderr.write(inert(text)) },
      );
      if (result.truncated) warn('Its output was cut at 1 MB.');
      if (!session.options.json)
        process.stdout.write(process.stdout.isTTY ? inert(result.stdout.replace(/(?<=.)$/, '\n')) : result.stdout);
      if (result.failure) throw new CairnError('failed', `The plugin ${name} failed: ${result.failure}.`, result);
      session.answer(result, () => []);
    });
};
