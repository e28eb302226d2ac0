// The commands under "Agents" in `cairn --help`. A long one has a file of its own.

import { diskPath } from '../../../core/vault/paths.js';
import type * as feature from '../../../features/device/daemon/index.js';
import { addCommand, type Register } from '../command.js';
import { inert } from '../terminal.js';
import { agent } from './agent.js';
import { install } from './install.js';
import { job, wait } from './job.js';
import { plugin } from './plugin.js';
import { type ServeOptions, withServeOptions } from './serve.js';
import { skill } from './skill.js';

const describe = ({ running, url, pid, log }: feature.DaemonStatus): string[] => [
  inert(running ? `Serving at ${url}, as process ${pid}. The log is ${log}` : 'It is not running.'),
];

const flagsOf = ({ port, host, allowHost = [], cert, key }: ServeOptions): string[] => [
  ...['--port', String(port), '--host', host, ...allowHost.flatMap((name) => ['--allow-host', name])],
  ...(cert ? ['--cert', diskPath(cert)] : []),
  ...(key ? ['--key', diskPath(key)] : []),
];

const daemon: Register = (program, session) => {
  const examples = ['cairn daemon start', 'cairn daemon install'];
  const group = addCommand(program, { usage: 'daemon', summary: 'run `serve` in the background', examples });
  withServeOptions(addCommand(group, { usage: 'start', summary: 'run `serve` in the background', examples })).action(
    async (options: ServeOptions) => {
      session.answer(await session.run('startDaemon', { flags: flagsOf(options) }), describe);
    },
  );
  addCommand(group, { usage: 'stop', summary: 'stop the server that runs in the background', examples }).action(
    async () => {
      const before = await session.run('daemonStatus', {});
      session.answer(await session.run('stopDaemon', {}), (after) => (before.running ? ['Stopped.'] : describe(after)));
    },
  );
  addCommand(group, { usage: 'status', summary: 'say whether a server runs', examples }).action(async () => {
    session.answer(await session.run('daemonStatus', {}), describe);
  });
  withServeOptions(
    addCommand(group, { usage: 'install', summary: 'write the file that starts the server at login', examples }),
  )
    .option('--system <name>', "systemd or launchd (default: this platform's)")
    .option('--dry-run', 'only print it')
    .action(async ({ system, dryRun, ...options }: ServeOptions & { system?: 'systemd'; dryRun?: boolean }) => {
      session.answer(
        await session.run('installDaemon', { flags: flagsOf(options), system, dryRun }),
        ({ path, text, steps }) =>
          (dryRun ? [text] : [`Wrote ${path}. To switch it on:`, ...steps.map((step) => `  ${step}`)]).map(inert),
      );
    });
};

export const AGENTS: Register[] = [skill, agent, plugin, install, job, wait, daemon];
