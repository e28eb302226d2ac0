import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { CairnError, codeOf, messageOf } from '../../core/errors.js';
import { claimServing, findServer } from '../../core/vault/serving.js';
import type { Vault } from '../../core/vault/vault.js';
import { Scheduler } from '../../features/automation/jobs/index.js';
import { startUpkeep, type UpkeepOptions } from '../../features/device/background/index.js';
import { inWords, recentHealth, watchHealth } from '../../features/device/health/index.js';
import { Site } from '../../features/site/index.js';
import { createApp } from './app.js';
import { isLoopback } from './guards.js';
import { LiveUpdates } from './live-updates.js';
import { loadCertificate, reloadOnChange, type TlsFiles } from './tls.js';

export interface ServerOptions extends Omit<UpkeepOptions, 'onChange'> {
  /** 0 picks a free one. */
  port: number;
  host: string;
  /** Further names that it goes by, as behind a proxy. */
  names: string[];
  tls?: TlsFiles;
  log: (line: string) => void;
  onError: (error: unknown) => void;
}

export interface Server {
  url: string;
  port: number;
  close(): Promise<void>;
}

/** Requests that have begun get this long to finish. */
const GRACE_MS = 10_000;

/** Watches the vault and serves it. Resolves once the index is up to date. */
export async function startServer(
  vault: Vault,
  { port, host, names, tls, log, ...listeners }: ServerOptions,
): Promise<Server> {
  const certificate = tls && loadCertificate(tls);
  const claim = await claimServing(vault.root);
  if (!claim) {
    const first = await findServer(vault.root);
    throw new CairnError(
      first?.port === port ? 'port-in-use' : 'busy',
      `This vault is served already${first ? `, by process ${first.pid} at ${first.url}` : ''}.`,
      first ?? {},
    );
  }
  const server = certificate ? https.createServer(certificate) : http.createServer();
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    claim.release();
    if (codeOf(error) !== 'EADDRINUSE')
      throw new CairnError('system', `Nothing can be served at ${host}: ${messageOf(error)}`);
    throw new CairnError(
      'port-in-use',
      `Port ${port} is in use. Stop what is using it, or pass --port 0 for a free one.`,
    );
  });
  const bound = (server.address() as AddressInfo).port;
  const url = `${tls ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${bound}/`;
  claim.announce({ pid: process.pid, url, port: bound });
  const isExposed = !isLoopback(host) || names.length > 0;
  if (certificate) log(certificate.description);
  else if (!isLoopback(host)) log('Without --cert and --key, tokens and notes cross the network in the clear.');
  const stopReloading = tls && reloadOnChange(server as https.Server, tls, log);

  const updates = new LiveUpdates();
  const site = new Site(vault, {
    base: '/',
    publicOnly: false,
    live: true,
    vaultsHealth: async () => inWords(await recentHealth(vault)),
  });
  const scheduler = new Scheduler(vault, { onError: listeners.onError, onChange: () => updates.announce() });
  const upkeep = startUpkeep(vault, {
    ...listeners,
    onChange: () => {
      scheduler.noticeChange();
      updates.announce();
    },
  });
  const app = createApp(vault, {
    site,
    updates,
    ready: upkeep.ready,
    names: isExposed ? [host, ...names] : null,
    onError: listeners.onError,
  });
  server.on('request', getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  await upkeep.ready;
  scheduler.start();
  const stopHealth = watchHealth(vault, listeners.onError, () => updates.announce());
  return {
    url,
    port: bound,
    async close(): Promise<void> {
      stopReloading?.();
      updates.close();
      const timers = [
        setInterval(() => server.closeIdleConnections(), 20),
        setTimeout(() => server.closeAllConnections(), GRACE_MS),
      ];
      await Promise.all([new Promise((resolve) => server.close(resolve)), scheduler.close()]);
      for (const timer of timers) clearTimeout(timer);
      await Promise.all([stopHealth(), upkeep.close(), site.close()]);
      claim.release();
    },
  };
}
