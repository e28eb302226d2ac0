import type { Command } from 'commander';
import { CairnError } from '../../../core/errors.js';
import { projectFolder } from '../../../core/project.js';
import type { Client } from '../../clients/client.js';
import type { Connected, ConnectOptions } from '../../clients/connect.js';
import { parseToolsets, TOOLSET_NAMES } from '../../mcp/toolset-names.js';
import { addCommand, type CommandHelp, type Register } from '../command.js';
import { inert, paint } from '../terminal.js';

interface Options {
  project?: boolean;
  dryRun?: boolean;
  toolsets?: string[];
  gate?: boolean;
  learn?: boolean;
}

function declare(program: Command, help: CommandHelp): Command {
  return addCommand(program, help)
    .option('--project', 'for this project alone, not for the user')
    .option('--dry-run', 'change nothing');
}

function toOptions({ project, dryRun = false, toolsets, gate, learn }: Options): ConnectOptions {
  return { project: project ? projectFolder() : null, dryRun, toolsets, gate, learn };
}

function describe({ client, files, steps, dryRun }: Connected, vault?: string): string[] {
  return [
    paint.bold(client) + (vault ? inert(` with the vault ${vault}`) : ''),
    ...files.flatMap(({ path, status, added }) => [
      `  ${dryRun && status !== 'unchanged' ? `would be ${status}` : status}: ${inert(path)}`,
      ...(added
        ?.trimEnd()
        .split('\n')
        .map((line) => paint.dim(`    ${inert(line)}`)) ?? []),
    ]),
    ...steps.map((step) => paint.yellow(`  → ${step}`)),
  ];
}

function describeConnected(done: Connected, vault: string): string[] {
  const { client, learns, dryRun } = done;
  const learning = learns
    ? `It ${dryRun ? 'would distil' : 'distils'} conversations. To stop that: cairn model unset chat --provider ${client}`
    : `To let it find your rules in its conversations, with your login: cairn model set chat --provider ${client}`;
  return [...describe(done, vault), ...(learns === null ? [] : [paint.dim(`  ${learning}`)])];
}

async function agreesToLearn({ title }: Client): Promise<boolean> {
  const { confirm } = await import('@clack/prompts');
  const message = `Let ${title} find your rules and decisions in the conversations that you have had with it? Your prompts are sent to it again in the background, with your login, for up to 200,000 tokens a day.`;
  return (await confirm({ message, initialValue: false, output: process.stderr })) === true;
}

async function choose(found: Client[]): Promise<Client[]> {
  const { multiselect, isCancel } = await import('@clack/prompts');
  const options = found.map(({ name, title }) => ({ value: name, label: title }));
  const chosen = await multiselect({
    message: 'Connect which clients?',
    options,
    initialValues: found.map(({ name }) => name),
    required: false,
    output: process.stderr,
  });
  return isCancel(chosen) ? [] : found.filter(({ name }) => chosen.includes(name));
}

export const connect: Register = (program, session) => {
  declare(program, {
    usage: 'connect [client]',
    summary: 'give a coding agent this memory',
    examples: [
      'cairn connect',
      'cairn connect claude-code   # or codex, gemini, opencode, cursor',
      'cairn connect codex --project --dry-run',
    ],
  })
    .option('--gate', "hold the client's own tool calls to policy.yaml")
    .option('--learn', 'let the client distil its own conversations, with your login')
    .option('--no-learn', 'do not, and do not ask')
    .option('--toolsets <names>', `further MCP tools: ${TOOLSET_NAMES.join(', ')}`, parseToolsets)
    .action(async (name: string | undefined, options: Options) => {
      const [clients, { CLIENTS, findClient }] = await Promise.all([
        import('../../clients/connect.js'),
        import('../../clients/index.js'),
      ]);
      const named = name === undefined ? undefined : findClient(name);
      const { root } = await session.vault();
      const mayAsk = process.stdin.isTTY && process.stderr.isTTY && !options.dryRun && !session.options.json;
      const connectOne = async (client: Client): Promise<Connected> => {
        const asks = mayAsk && options.learn === undefined && clients.learns(client, root) === false;
        const learn = asks ? await agreesToLearn(client) : options.learn;
        return clients.connect(client, root, toOptions({ ...options, learn }));
      };
      if (named && options.learn && clients.learns(named, root) === null)
        throw new CairnError('usage', `${named.title} cannot distil. Leave out --learn.`);
      if (named) return session.answer(await connectOne(named), (done) => describeConnected(done, root));
      const found = clients.installedClients();
      if (found.length === 0)
        throw new CairnError(
          'not-found',
          `No coding agent was found on this device. Name one: ${CLIENTS.map((client) => client.name).join(', ')}.`,
        );
      const connected: Connected[] = [];
      for (const client of process.stdin.isTTY ? await choose(found) : []) connected.push(await connectOne(client));
      session.answer({ found: found.map((client) => client.name), connected }, () =>
        connected.length > 0
          ? connected.flatMap((done) => describeConnected(done, root))
          : found.map((client) => `Found ${client.title}: cairn connect ${client.name}`),
      );
    });
};

export const disconnect: Register = (program, session) => {
  declare(program, {
    usage: 'disconnect <client>',
    summary: 'undo `connect`',
    examples: ['cairn disconnect codex'],
  }).action(async (name: string, options: Options) => {
    const [clients, { findClient }] = await Promise.all([
      import('../../clients/connect.js'),
      import('../../clients/index.js'),
    ]);
    session.answer(clients.disconnect(findClient(name), toOptions(options)), describe);
  });
};
