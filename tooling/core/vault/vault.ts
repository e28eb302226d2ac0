import fs from 'node:fs';
import { CairnError } from '../errors.js';
import { VaultIndex } from '../index/vault-index.js';
import type { ProgressListener } from '../progress.js';
import { readSettings, type Settings } from '../settings/settings.js';
import { type DiskPath, diskPath, realPath } from './paths.js';

/** An open vault: what every operation is given. */
export interface Vault {
  readonly root: DiskPath;
  readonly index: VaultIndex;
  readonly progress: ProgressListener;
  /** Read on each call, so that a long-lived process sees edits. */
  settings(): Settings;
}

export function loadVault(folder: string, progress: ProgressListener = () => {}): Vault {
  const root = realPath(diskPath(folder));
  if (!fs.existsSync(root) || !fs.statSync(root).isDirectory()) {
    throw new CairnError('no-vault', `There is no folder ${root}. Create a vault with \`cairn init DIR\`.`);
  }
  // Refuses a newer format before anything is touched.
  readSettings(root);
  return { root, progress, index: new VaultIndex(root, progress), settings: () => readSettings(root) };
}
