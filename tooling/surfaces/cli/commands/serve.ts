import { loadBundle } from '../../../core/package.js';
import type * as servers from '../../servers.js';
import { backgroundListeners } from '../background.js';
import { addCommand, type Register, wholeNumber } from '../command.js';
import { inert, paint } from '../terminal.js';
import { untilStopped } from '../until-stopped.js';

const DEFAULT_PORT = 3721;

export const serve: Register = (program, session) => {
  addCommand(program, {
    usage: 'serve',
    summary: 'watch the vault, and serve its site and MCP',
    examples: ['cairn serve', 'cairn serve --port 0'],
  })
    .option('--port <n>', 'on 127.0.0.1; 0 picks a free one', wholeNumber(0, 65535), DEFAULT_PORT)
    .action(async ({ port }: { port: number }) => {
      const { startServer } = loadBundle<typeof servers>('servers');
      const vault = await session.vault();
      const server = await startServer(vault, { port, ...backgroundListeners(session) });
      const stopped = untilStopped();
      session.answer({ url: server.url, port: server.port, vault: vault.root }, ({ url }) => [
        `Serving ${inert(vault.root)} at ${paint.bold(url)}`,
        paint.dim('Saved edits show at once. Ctrl-C stops.'),
      ]);
      await stopped;
      await server.close();
    });
};
