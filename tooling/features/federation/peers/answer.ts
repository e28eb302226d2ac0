// What a vault answers when another one asks it.
import fs from 'node:fs';
import * as z from 'zod';
import type { Vault } from '../../../core/vault/vault.js';
import { searchCounting } from '../../search/index.js';
import { answerPeers, type Question, resolveHere } from './index.js';

const ANSWERS: Record<Question, (vault: Vault, value: unknown) => Promise<unknown>> = {
  search: (vault, input) => searchCounting(vault, Object(input)),
  resolve: (vault, targets) => resolveHere(vault, z.array(z.string()).parse(targets)),
  // Loaded late, since a search waits for this process to start.
  health: async (vault) => (await import('../../device/health/index.js')).examine(vault),
};

export async function serveAsPeer(folder: string, open: () => Promise<Vault>): Promise<void> {
  // Opened before the greeting, so that the asker can tell a stuck disk from a long index.
  await open().catch(() => {});
  await answerPeers(async (question, value) => {
    if (!fs.existsSync(folder)) throw new Error(`there is no folder ${folder}`);
    return ANSWERS[question](await open(), value);
  });
}
