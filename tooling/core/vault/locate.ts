import fs from 'node:fs';
import { CairnError } from '../errors.js';
import { type DiskPath, diskPath, foldersUpFrom, SETTINGS_FILE, toDisk } from './paths.js';

/** The folder with a `cairn.yaml` at or above the working folder, or in the `vault/` of one. */
export function nearestVault(): DiskPath | undefined {
  return foldersUpFrom(diskPath('.'))
    .flatMap((folder) => [folder, diskPath(folder, 'vault')])
    .find((folder) => fs.existsSync(toDisk(folder, SETTINGS_FILE)));
}

/** The vault that a command means: the one named, else `CAIRN_VAULT`, the nearest, or the device's default. */
export async function locateVault(named: string | undefined): Promise<DiskPath> {
  const found =
    named || process.env.CAIRN_VAULT || nearestVault() || (await import('./device.js')).readDevice().defaultVault;
  if (found) return diskPath(found);
  throw new CairnError('no-vault', 'No vault found here. Run `cairn init` in a folder of notes, or pass --vault DIR.');
}
