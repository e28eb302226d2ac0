import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { CairnError, codeOf, toCairnError } from '../../core/errors.js';
import { packageVersion } from '../../core/package.js';
import type { Vault } from '../../core/vault/vault.js';
import { Site } from '../../features/publish/index.js';
import { startUpkeep, type UpkeepOptions } from '../../features/upkeep/index.js';
import { answerOverHttp } from '../mcp/index.js';
import { parseToolsets } from '../mcp/toolset-names.js';
import { type Guarded, limitedBody, sameOrigin, withToken } from './guards.js';
import { LiveUpdates } from './live-updates.js';
import { siteResponse } from './site-response.js';

export interface ServerOptions extends Omit<UpkeepOptions, 'onChange'> {
  /** 0 picks a free one. */
  port: number;
  onError: (error: unknown) => void;
}

export interface Server {
  url: string;
  port: number;
  close(): Promise<void>;
}

const HOST = '127.0.0.1';
/** Any other name that leads here is a web page's attempt at DNS rebinding. */
const LOCAL_HOST = /^(?:127\.0\.0\.1|\[::1\]|(?:[\w-]+\.)*localhost)(?::\d+)?$/i;

/** Watches the vault and serves its site. Resolves once the index is up to date. */
export async function startServer(vault: Vault, { port, ...listeners }: ServerOptions): Promise<Server> {
  const server = await listen(port);
  const updates = new LiveUpdates();
  const site = new Site(vault, { base: '/', publicOnly: false, live: true });
  const upkeep = startUpkeep(vault, { ...listeners, onChange: () => updates.announce() });

  const app = new Hono<Guarded>();
  app.use(async (context, next) => {
    if (!LOCAL_HOST.test(context.req.header('host') ?? '')) return context.text(`Open this site at ${HOST}.\n`, 403);
    context.header('X-Content-Type-Options', 'nosniff');
    context.header('Cross-Origin-Resource-Policy', 'same-origin');
    context.header('Referrer-Policy', 'no-referrer');
    context.header('Cache-Control', 'no-cache');
    await upkeep.ready;
    return next();
  });
  app.get('/health', (context) => context.json({ status: 'ok', version: packageVersion() }));
  app.use('/mcp', sameOrigin, withToken(vault), limitedBody);
  app.post('/mcp', (context) => {
    const { name, role, room } = context.get('token');
    return answerOverHttp(context.req.raw, {
      vault,
      room,
      id: `token ${name}`,
      readOnly: role === 'reader',
      toolsets: parseToolsets(context.req.query('toolsets') ?? ''),
    });
  });
  app.all('/mcp', (context) => context.body(null, 405, { Allow: 'POST' }));
  app.get('/live', (context) => updates.stream(context));
  app.get('*', async (context) => siteResponse(context, await site.get(new URL(context.req.url).pathname)));
  app.onError((error, context) => {
    const { code, message } = toCairnError(error);
    if (code !== 'usage') listeners.onError(error);
    return context.json({ error: { code, message } }, code === 'usage' ? 400 : 500);
  });
  server.on('request', getRequestListener(app.fetch, { overrideGlobalObjects: false }));

  await upkeep.ready;
  const bound = (server.address() as AddressInfo).port;
  return {
    url: `http://${HOST}:${bound}/`,
    port: bound,
    async close(): Promise<void> {
      server.close();
      server.closeAllConnections();
      await Promise.all([upkeep.close(), site.close()]);
    },
  };
}

async function listen(port: number): Promise<http.Server> {
  const server = http.createServer().listen(port, HOST);
  try {
    await once(server, 'listening');
    return server;
  } catch (error) {
    if (codeOf(error) !== 'EADDRINUSE') throw error;
    throw new CairnError(
      'port-in-use',
      `Port ${port} is in use. Stop what is using it, or pass --port 0 for a free one.`,
    );
  }
}
