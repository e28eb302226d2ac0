import { Command, CommanderError } from 'commander';
import { CairnError, toCairnError } from '../../core/errors.js';
import { packageVersion } from '../../core/package.js';
import { onRuleAdded } from '../../core/protection/notices.js';
import { deliverInBackground } from './background-delivery.js';
import type { Register } from './command.js';
import { overview } from './overview.js';
import { Session } from './session.js';
import { warn } from './terminal.js';

type Groups = Record<string, Register[]>;

export function createProgram(groups: Groups): { program: Command; session: Session } {
  const program = new Command('cairn')
    .description('One memory for all of your AI agents, kept as Markdown in git.')
    .option('--vault <dir>', 'the vault (default: CAIRN_VAULT, else the nearest)')
    .option('--json', 'print one JSON value')
    .option('--verbose', 'show the stack trace of an error')
    .version(packageVersion(), '--version', 'print the version')
    .helpOption('-h, --help', 'show help')
    .helpCommand(false)
    .addHelpText('after', 'Example:\n  cairn init ~/notes && cairn search "deploy checklist"')
    .configureHelp({ showGlobalOptions: true, subcommandTerm: (command) => command.name() })
    .configureOutput({ outputError: () => {} })
    .exitOverride();
  const session = new Session(program);
  for (const [heading, commands] of Object.entries(groups)) {
    program.commandsGroup(`${heading}:`);
    for (const register of commands) register(program, session);
  }
  // Set last, so that no subcommand inherits it.
  program.configureHelp({ ...program.configureHelp(), formatHelp: overview });
  return { program, session };
}

export async function runCli(groups: Groups): Promise<void> {
  // `cairn list | head` closes the pipe early, which is no failure.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
    process.exit();
  });
  deliverInBackground();
  onRuleAdded(({ file, rule }) => warn(`Added to ${file}, to keep the text protected: ${rule}`));
  const args = process.argv.slice(2);
  const { program, session } = createProgram(groups);
  try {
    await program.parseAsync(args.length > 0 ? args : ['--help'], { from: 'user' });
  } catch (thrown) {
    if (thrown instanceof CommanderError && thrown.exitCode === 0) return;
    const error = thrown instanceof CommanderError ? usageError(thrown, program) : toCairnError(thrown);
    process.exitCode = error.code === 'usage' ? 2 : 1;
    // Parsing may have failed before it reached --json.
    if (args.includes('--json')) {
      process.stdout.write(
        `${JSON.stringify({ ...error.data, error: { code: error.code, message: error.message } })}\n`,
      );
    }
    if (!args.includes('--json') || session.options.verbose)
      session.report(thrown instanceof CommanderError ? error : thrown);
  } finally {
    await session.close();
  }
}

function usageError({ code, message }: CommanderError, program: Command): CairnError {
  const name = program.commands.find((command) => command.name() === program.args[0])?.name();
  const reason = code === 'commander.help' ? 'a subcommand is needed' : message.replace(/^error: /, '');
  return new CairnError('usage', `${reason}\nRun \`cairn ${name ? `${name} ` : ''}--help\` for usage.`);
}
