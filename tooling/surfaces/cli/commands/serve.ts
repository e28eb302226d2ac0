import type { Command } from 'commander';
import { CairnError } from '../../../core/errors.js';
import { loadBundle } from '../../../core/package.js';
import type * as servers from '../../servers.js';
import { backgroundListeners } from '../background.js';
import { addCommand, type Register, repeated, wholeNumber } from '../command.js';
import { inert, paint, warn } from '../terminal.js';
import { untilStopped } from '../until-stopped.js';

const DEFAULT_PORT = 3721;

export interface ServeOptions {
  port: number;
  host: string;
  allowHost?: string[];
  cert?: string;
  key?: string;
}

export function withServeOptions(command: Command): Command {
  return command
    .option('--port <n>', '0 picks a free one', wholeNumber(0, 65535), DEFAULT_PORT)
    .option('--host <address>', 'off loopback, every request needs a token', '127.0.0.1')
    .option('--allow-host <name>', 'a further name that it goes by; every request then needs a token', repeated)
    .option('--cert <file>', 'serve HTTPS with this certificate')
    .option('--key <file>', "the certificate's private key");
}

export const serve: Register = (program, session) => {
  const examples = ['cairn serve', 'cairn serve --host 0.0.0.0 --cert cert.pem --key key.pem'];
  withServeOptions(
    addCommand(program, {
      usage: 'serve',
      summary: 'serve the site, MCP and the API, and run jobs',
      examples,
    }),
  ).action(async ({ port, host, allowHost: names = [], cert, key }: ServeOptions) => {
    if (!cert !== !key) throw new CairnError('usage', '--cert and --key go together.');
    const { startServer } = loadBundle<typeof servers>('servers');
    const vault = await session.vault();
    const server = await startServer(vault, {
      port,
      host,
      names,
      tls: cert && key ? { cert, key } : undefined,
      log: warn,
      ...backgroundListeners(session),
    });
    const stopped = untilStopped();
    session.answer({ url: server.url, port: server.port, vault: vault.root }, ({ url }) => [
      `Serving ${inert(vault.root)} at ${paint.bold(url)}`,
      paint.dim('Saved edits show at once. Ctrl-C stops.'),
    ]);
    await stopped;
    await server.close();
  });
};
