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
}

function declare(program: Command, help: CommandHelp): Command {
  return addCommand(program, help)
    .option('--project', 'for this project alone, not for the user')
    .option('--dry-run', 'change nothing');
}

function toOptions({ project, dryRun = false, toolsets, gate }: Options): ConnectOptions {
  return { project: project ? projectFolder() : null, dryRun, toolsets, gate };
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
    .option('--toolsets <names>', `further MCP tools: ${TOOLSET_NAMES.join(', ')}`, parseToolsets)
    .action(async (name: string | undefined, options: Options) => {
      const [clients, { CLIENTS, findClient }] = await Promise.all([
        import('../../clients/connect.js'),
        import('../../clients/index.js'),
      ]);
      const named = name === undefined ? undefined : findClient(name);
      const { root } = await session.vault();
      if (named)
        return session.answer(clients.connect(named, root, toOptions(options)), (done) => describe(done, root));
      const found = clients.installedClients();
      if (found.length === 0)
        throw new CairnError(
          'not-found',
          `No coding agent was found on this device. Name one: ${CLIENTS.map((client) => client.name).join(', ')}.`,
        );
      const connected = (process.stdin.isTTY ? await choose(found) : []).map((client) =>
        clients.connect(client, root, toOptions(options)),
      );
      session.answer({ found: found.map((client) => client.name), connected }, () =>
        connected.length > 0
          ? connected.flatMap((done) => describe(done, root))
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
