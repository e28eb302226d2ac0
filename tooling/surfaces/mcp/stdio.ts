import { randomUUID } from 'node:crypto';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { isRunning } from '../../core/processes.js';
import { logTrouble } from '../../core/vault/device-log.js';
import { loadVault } from '../../core/vault/vault.js';
import { watchForIdleSessions } from '../../features/device/live-sessions/index.js';
import { createServer } from './server.js';
import type { Connection } from './tool.js';

const PARENT_CHECK_MS = 2000;
/** Requests that came before the end of the input have this long to be answered. */
const GRACE_MS = 30_000;

/** Serves one client over standard input and output, for as long as that client lives. */
export async function serveOverStdio(
  root: string,
  limits: Pick<Connection, 'readOnly' | 'room' | 'toolsets'>,
): Promise<void> {
  const vault = loadVault(root);
  await createServer({
    vault,
    ...limits,
    id: randomUUID(),
    caller: { name: 'an MCP client' },
    folder: process.cwd(),
    seen: new Map(),
  }).connect(new StdioServerTransport());
  if (!limits.readOnly) watchForIdleSessions(vault, (problem) => logTrouble('mcp', problem));
  process.stdin.once('close', () => setTimeout(() => process.exit(), GRACE_MS).unref());
  // Another child of a killed client may still hold the pipe open.
  const parent = process.ppid;
  setInterval(
    () => (process.ppid !== parent || !isRunning(parent)) && parent > 1 && process.exit(),
    PARENT_CHECK_MS,
  ).unref();
  await new Promise((resolve) => process.once('beforeExit', resolve));
  await vault.index.close();
}
