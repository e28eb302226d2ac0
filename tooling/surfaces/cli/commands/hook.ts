import { Option } from 'commander';
import { addCommand, type Register } from '../command.js';

export const hook: Register = (program, session) => {
  addCommand(program, {
    usage: 'hook [client]',
    summary: "answer a coding agent's event; `connect` sets this up",
    examples: ['cairn hook claude-code < event.json'],
  })
    .addOption(new Option('--work').hideHelp())
    // To a client, the exit code of wrong usage means "block the prompt".
    .allowUnknownOption()
    .allowExcessArguments()
    .action(async (client: string | undefined, { work }: { work?: boolean }) => {
      const { runHook, runWorker } = await import('../../clients/hook.js');
      await (work ? runWorker(() => session.vault()) : runHook(client ?? '', () => session.vault()));
    });
};
