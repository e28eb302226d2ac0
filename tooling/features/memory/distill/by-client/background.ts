// The process that reads for the hooks. It gathers prompts, so that a client is not called for each, and goes on with the backlog.
import fs from 'node:fs';
import { CairnError } from '../../../../core/errors.js';
import { sleep, startDetached } from '../../../../core/processes.js';
import { logTrouble } from '../../../../core/vault/device-log.js';
import { withLock } from '../../../../core/vault/lock.js';
import type { Vault } from '../../../../core/vault/vault.js';
import { readersOf } from '../../../models/clients/index.js';
import { GATHER_MS, readByClients } from './pass.js';

const LOOK_MS = 1000;

const isWanted = ({ root }: Vault): boolean => fs.existsSync(root) && readersOf(root).length > 0;

export function startReadingInBackground(vault: Vault): void {
  if (isWanted(vault)) startDetached(vault.root, ['model', 'read-waiting'], (error) => logTrouble('distilling', error));
}

/** Returns false at once if another process waits already, since one is enough. */
async function waitUntil(vault: Vault, time: number): Promise<boolean> {
  const wait = async (): Promise<boolean> => {
    while (Date.now() < time && isWanted(vault)) await sleep(LOOK_MS);
    return isWanted(vault);
  };
  return withLock(vault.root, 'reader-waiting', wait, 1).catch((error: unknown) => {
    if (error instanceof CairnError && error.code === 'busy') return false;
    throw error;
  });
}

/** It stays for what falls due within minutes, since the last turn of a session has no hook after it. The rest is for a later hook. */
export async function readInBackground(vault: Vault, report: (problem: unknown) => void): Promise<void> {
  const gatheringSince = Date.now();
  for (;;) {
    const pass = await readByClients(vault, { gatheringSince });
    if (!pass) return;
    for (const problem of [...pass.warnings, ...pass.skipped.map(({ path, reason }) => `${path}: ${reason}`)])
      report(problem);
    if (pass.dueAt > Date.now() + GATHER_MS || !(await waitUntil(vault, pass.dueAt))) return;
  }
}
