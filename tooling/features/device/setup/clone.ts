import * as z from 'zod';
import { requireRepository } from '../../../core/git/repository.js';
import { defineOperation } from '../../../core/operation.js';
import { loadVaultToMend } from '../../../core/vault/vault.js';
import { cloneRepository } from '../../sync/index.js';
import { type SetupReport, setUpDevice } from './init.js';

const input = z.strictObject({ url: z.string().min(1), dir: z.string().min(1) });

/** Clones a vault and installs what `init` does on this device. It adds no file to the vault. */
export const cloneVault = defineOperation(input, async (_noVault: unknown, { url, dir }): Promise<SetupReport> => {
  const vault = loadVaultToMend(await cloneRepository(url, dir));
  return setUpDevice(vault, requireRepository(vault.root));
});
