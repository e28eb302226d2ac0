// Plugins are read from the disk at each use, so that none is ever stale.

import fs from 'node:fs';
import { CairnError } from '../../../core/errors.js';
import { deviceFile } from '../../../core/vault/device-folders.js';
import { namesIn, statIfPresent } from '../../../core/vault/files.js';
import { type DiskPath, diskPath, isNotePath } from '../../../core/vault/paths.js';
import type { Trustable } from '../../../core/vault/trust.js';
import type { Vault } from '../../../core/vault/vault.js';
import { describeFiles, type SkillFile, walk } from '../../skills/index.js';

export interface Found {
  name: string;
  /** The device's own are the person's, and need no trust. */
  origin: 'vault' | 'device';
  /** The executable, and the file or folder that is the whole plugin. */
  path: DiskPath;
  top: DiskPath;
}

export const pluginFolder = (root: DiskPath, origin: Found['origin']): DiskPath =>
  origin === 'vault' ? diskPath(root, 'plugins') : deviceFile('plugins');
/** A plugin may be called `@name`. */
export const withoutAt = (name: string): string => name.replace(/^@/, '');
export const pluginNameOf = (file: string): string => withoutAt(file).replace(/\.\w{1,4}$/, '');

/** A script without its executable bit counts too, so that it is reported. */
export function looksExecutable(file: string): boolean {
  const stats = statIfPresent(file);
  if (!stats?.isFile() || isNotePath(file)) return false;
  if (stats.mode & 0o100 || /\.exe$/i.test(file)) return true;
  return stats.size < 2 ** 20 && fs.readFileSync(file, 'latin1').startsWith('#!');
}

/** `plugins/NAME`, or `plugins/NAME/NAME` with files beside it. Either may have an extension. */
export function findPlugins(root: DiskPath): Found[] {
  const all = (['vault', 'device'] as const).flatMap((origin) => {
    const folder = pluginFolder(root, origin);
    return namesIn(folder).flatMap((entry) => {
      const top = diskPath(folder, entry);
      const name = pluginNameOf(entry);
      const inside = statIfPresent(top)?.isDirectory()
        ? fs.readdirSync(top).filter((file) => pluginNameOf(file) === name)
        : [''];
      const path = entry.startsWith('.') ? undefined : inside.map((file) => diskPath(top, file)).find(looksExecutable);
      return path ? [{ name, origin, path, top }] : [];
    });
  });
  return [...new Map(all.map((found) => [found.name, found])).values()];
}

/** Hidden files and links are part of it too, since it could run them. */
export function filesOf({ path, top }: Pick<Found, 'path' | 'top'>): SkillFile[] {
  if (path === top) return [{ path: path.replace(/^.*[\\/]/, ''), bytes: fs.readFileSync(path), isExecutable: true }];
  return walk(top, (name) => name !== '.git' && name !== '__pycache__').map((entry) => {
    if (entry.kind === 'link')
      throw new CairnError('invalid', `${entry.path} is a symbolic link, which could lead anywhere`);
    return { path: entry.path, bytes: entry.read(), isExecutable: entry.kind === 'executable' };
  });
}

export const asTrustable = (found: Found): Trustable => ({
  id: `plugin:${found.name}`,
  content: describeFiles(filesOf(found)),
});

export function trustablePlugins({ root }: Vault): Trustable[] {
  return findPlugins(root).flatMap((found) => {
    try {
      return found.origin === 'vault' ? [asTrustable(found)] : [];
    } catch {
      // `plugin list` reports it.
      return [];
    }
  });
}

export function findPlugin(root: DiskPath, name: string): Found {
  const found = findPlugins(root).find((plugin) => plugin.name === withoutAt(name));
  if (found) return found;
  throw new CairnError('not-found', `There is no plugin ${name}. \`cairn plugin list\` names them.`);
}
