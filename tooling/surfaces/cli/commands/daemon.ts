import { diskPath } from '../../../core/vault/paths.js';
import type * as feature from '../../../features/device/daemon/index.js';
import { addCommand, type Register } from '../command.js';
import { inert } from '../terminal.js';
import { type ServeOptions, withServeOptions } from './serve.js';

const load = (): Promise<typeof feature> => import('../../../features/device/daemon/index.js');
const describe = ({ running, url, pid, log }: feature.DaemonStatus): string[] => [
  inert(running ? `Serving at ${url}, as process ${pid}. The log is ${log}` : 'It is not running.'),
];

const flagsOf = ({ port, host, allowHost = [], cert, key }: ServeOptions): string[] => [
  ...['--port', String(port), '--host', host, ...allowHost.flatMap((name) => ['--allow-host', name])],
  ...(cert ? ['--cert', diskPath(cert)] : []),
  ...(key ? ['--key', diskPath(key)] : []),
];

export const daemon: Register = (program, session) => {
  const examples = ['cairn daemon start', 'cairn daemon install'];
  const group = addCommand(program, { usage: 'daemon', summary: 'run `serve` in the background', examples });
  withServeOptions(addCommand(group, { usage: 'start', summary: 'run `serve` in the background', examples })).action(
    async (options: ServeOptions) => {
      session.answer(await (await load()).startDaemon(await session.vault(), { flags: flagsOf(options) }), describe);
    },
  );
  addCommand(group, { usage: 'stop', summary: 'stop the server that runs in the background', examples }).action(
    async () => {
      const { daemonStatus, stopDaemon } = await load();
      const before = await daemonStatus(await session.vault(), {});
      session.answer(await stopDaemon(await session.vault(), {}), (after) =>
        before.running ? ['Stopped.'] : describe(after),
      );
    },
  );
  addCommand(group, { usage: 'status', summary: 'say whether a server runs', examples }).action(async () => {
    session.answer(await (await load()).daemonStatus(await session.vault(), {}), describe);
  });
  withServeOptions(
    addCommand(group, { usage: 'install', summary: 'write the file that starts the server at login', examples }),
  )
    .option('--system <name>', "systemd or launchd (default: this platform's)")
    .option('--dry-run', 'only print it')
    .action(async ({ system, dryRun, ...options }: ServeOptions & { system?: 'systemd'; dryRun?: boolean }) => {
      session.answer(
        await (await load()).installDaemon(await session.vault(), { flags: flagsOf(options), system, dryRun }),
        ({ path, text, steps }) =>
          (dryRun ? [text] : [`Wrote ${path}. To switch it on:`, ...steps.map((step) => `  ${step}`)]).map(inert),
      );
    });
};
