// What a vault answers when another one asks it.
import fs from 'node:fs';
import * as z from 'zod';
import type { Vault } from '../../../core/vault/vault.js';
import { searchCounting } from '../../search/index.js';
import { resolveHere } from './links.js';
import { answerPeers, type Question } from './peers.js';

/** `examine` gives the vault's own health, which gathers from every area. */
export async function serveAsPeer(
  folder: string,
  open: () => Promise<Vault>,
  examine: (vault: Vault) => Promise<unknown>,
): Promise<void> {
  const answers: Record<Question, (vault: Vault, value: unknown) => Promise<unknown>> = {
    search: (vault, input) => searchCounting(vault, searchCounting.input.parse(input)),
    resolve: (vault, targets) => resolveHere(vault, z.array(z.string()).parse(targets)),
    health: examine,
  };
  // Opened before the greeting, so that the asker can tell a stuck disk from a long index.
  await open().catch(() => {});
  await answerPeers(async (question, value) => {
    if (!fs.existsSync(folder)) throw new Error(`there is no folder ${folder}`);
    return answers[question](await open(), value);
  });
}
