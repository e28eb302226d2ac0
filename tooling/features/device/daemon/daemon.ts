import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { dirname } from 'node:path';
import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { defineOperation } from '../../../core/operation.js';
import { cairnArguments, sleep } from '../../../core/processes.js';
import { vaultStateFile } from '../../../core/vault/device-folders.js';
import { statIfPresent } from '../../../core/vault/files.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { requirePerson } from '../../../core/vault/person.js';
import { findServer, type Serving } from '../../../core/vault/serving.js';

export type DaemonStatus = { running: boolean; log: string } & Partial<Serving>;

const POLL_MS = 100;
const PATIENCE_MS = 30_000;
export const serveFlags = z.strictObject({ flags: z.array(z.string()).default([]).describe('For `cairn serve`') });
export const logOf = (root: DiskPath): DiskPath => vaultStateFile(root, 'daemon.log');

export const daemonStatus = defineOperation(z.strictObject({}), async ({ root }): Promise<DaemonStatus> => {
  const serving = await findServer(root);
  return { running: serving !== null, ...serving, log: logOf(root) };
});

export const startDaemon = defineOperation(serveFlags, async (vault, { flags }): Promise<DaemonStatus> => {
  requirePerson('start the daemon');
  const log = logOf(vault.root);
  if (await findServer(vault.root)) return daemonStatus(vault, {});
  fs.mkdirSync(dirname(log), { recursive: true, mode: 0o700 });
  if (statIfPresent(log)) fs.renameSync(log, `${log}.1`);
  const output = fs.openSync(log, 'a', 0o600);
  const child = spawn(process.execPath, cairnArguments(vault.root, ['serve', ...flags]), {
    cwd: os.homedir(),
    detached: true,
    stdio: ['ignore', output, output],
    windowsHide: true,
  });
  fs.closeSync(output);
  child.unref();
  while ((child.exitCode ?? child.signalCode) === null) {
    await sleep(POLL_MS);
    // It prints this once it is ready. To ask for its lock any sooner could take that lock from it.
    if (fs.readFileSync(log, 'utf8').includes('Serving ')) return daemonStatus(vault, {});
  }
  throw new CairnError(
    'failed',
    `The server did not start. ${fs
      .readFileSync(log, 'utf8')
      .replace(/^cairn: /, '')
      .trim()}`,
  );
});

export const stopDaemon = defineOperation(z.strictObject({}), async (vault): Promise<DaemonStatus> => {
  requirePerson('stop the daemon');
  const serving = await findServer(vault.root);
  if (serving) process.kill(serving.pid, 'SIGTERM');
  for (const end = performance.now() + PATIENCE_MS; serving && (await findServer(vault.root)); await sleep(POLL_MS))
    if (performance.now() > end) throw new CairnError('timeout', `Process ${serving.pid} has not stopped yet.`);
  return daemonStatus(vault, {});
});
