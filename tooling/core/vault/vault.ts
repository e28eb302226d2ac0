import fs from 'node:fs';
import { CairnError } from '../errors.js';
import { VaultIndex } from '../index/vault-index.js';
import type { ProgressListener } from '../progress.js';
import { generalSchema } from '../settings/general.js';
import { readSettings, type Settings, unlessBroken } from '../settings/settings.js';
import { type DiskPath, diskPath, realPath } from './paths.js';

/** An open vault: what every operation is given. */
export interface Vault {
  readonly root: DiskPath;
  readonly index: VaultIndex;
  readonly progress: ProgressListener;
  /** Read on each call, so that a long-lived process sees edits. */
  settings(): Settings;
}

export function loadVault(folder: string, progress?: ProgressListener): Vault {
  const vault = unreadVault(folder, progress);
  // Refuses a newer format before anything is touched.
  vault.settings();
  return vault;
}

/** For a sync or a clone, which may bring the repair of a broken `cairn.yaml`. A newer format is refused all the same. */
export function loadVaultToMend(folder: string, progress?: ProgressListener): Vault {
  const vault = withUsableSettings(unreadVault(folder, progress));
  vault.settings();
  return vault;
}

/** While `cairn.yaml` is broken, its settings are the defaults. */
export function withUsableSettings(vault: Vault): Vault {
  return { ...vault, settings: () => unlessBroken(() => vault.settings()) ?? generalSchema.parse({}) };
}

function unreadVault(folder: string, progress: ProgressListener = () => {}): Vault {
  const root = realPath(diskPath(folder));
  if (!fs.existsSync(root) || !fs.statSync(root).isDirectory()) {
    throw new CairnError('no-vault', `There is no folder ${root}. Create a vault with \`cairn init DIR\`.`);
  }
  return { root, progress, index: new VaultIndex(root, progress), settings: () => readSettings(root) };
}
