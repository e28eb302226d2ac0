import fs from 'node:fs';
import os from 'node:os';
import { basename } from 'node:path';
import * as z from 'zod';
import { CairnError, messageOf } from '../../../core/errors.js';
import { git } from '../../../core/git/run.js';
import { defineOperation } from '../../../core/operation.js';
import { deviceFile } from '../../../core/vault/device-folders.js';
import { type DiskPath, diskPath, fromDisk, realPath, type VaultPath } from '../../../core/vault/paths.js';
import { requirePerson } from '../../../core/vault/person.js';
import { accept, trusted } from '../../../core/vault/trust.js';
import type { Vault } from '../../../core/vault/vault.js';
import { writeAtomically } from '../../../core/vault/write.js';
import { Writer, writing } from '../../notes/index.js';
import {
  asTrustable,
  filesOf,
  findPlugin,
  findPlugins,
  looksExecutable,
  pluginFolder,
  pluginNameOf,
} from './catalog.js';
import { askAbout, loadPlugin, type Plugin } from './load.js';

export const isRepositoryAddress = (source: string): boolean => /^(?:\w+:\/\/|[\w.-]+@[\w.-]+:)|\.git\/?$/.test(source);

/** The executable that is named like its folder, or else the only one. */
function entryOf(top: DiskPath, folderName: string): DiskPath {
  if (!fs.statSync(top).isDirectory()) return top;
  const all = fs.readdirSync(top).filter((file) => !file.startsWith('.') && looksExecutable(diskPath(top, file)));
  const entry =
    all.find((file) => `-${folderName}`.endsWith(`-${pluginNameOf(file)}`)) ?? (all.length === 1 ? all[0] : undefined);
  if (entry) return diskPath(top, entry);
  throw new CairnError(
    'invalid',
    `${folderName} has ${all.length > 0 ? `several executables: ${all.join(', ')}` : 'no executable at its top, and Cairn builds nothing'}. Install the plugin's file.`,
  );
}

async function place(vault: Vault, top: DiskPath, folderName: string, origin: Plugin['origin']): Promise<Plugin> {
  const path = entryOf(top, folderName);
  const name = pluginNameOf(basename(path));
  const files = filesOf({ path, top });
  if (!/^[a-z\d][\w-]{0,49}$/i.test(name))
    throw new CairnError('invalid', `A plugin's file name has letters, digits and hyphens, and ${name} does not.`);
  if (findPlugins(vault.root).some((other) => other.name === name))
    throw new CairnError('exists', `The plugin ${name} is installed. Uninstall it first.`);
  await askAbout(path, vault.root).catch((error: unknown) => {
    throw new CairnError('invalid', `${name} is no plugin: ${messageOf(error)}.`);
  });
  const folder = path === top ? '' : `${name}/`;
  if (origin === 'device')
    for (const { path: file, bytes, isExecutable } of files)
      writeAtomically(diskPath(pluginFolder(vault.root, origin), folder, file), bytes, {
        mode: isExecutable ? 0o755 : 0o644,
      });
  else
    await writing(vault, async (writer) => {
      // A trial comes first, so that a file which is refused leaves no half of a plugin.
      for (const each of [new Writer(vault, true), writer])
        for (const { path: file, bytes, isExecutable } of files.filter(
          (one) => !/(?:^|\/)(?:\.|node_modules\/)/.test(one.path),
        ))
          await each.put(`plugins/${folder}${file}` as VaultPath, bytes, isExecutable);
    });
  const found = findPlugin(vault.root, name);
  if (origin === 'vault') accept(vault.root, asTrustable(found));
  return loadPlugin(vault.root, found);
}

export const installPlugin = defineOperation(
  z.strictObject({
    source: z.string().min(1).describe('A file, a folder or a git repository'),
    device: z.boolean().default(false).describe('Keep it on this device, outside the vault'),
    yes: z.boolean().default(false).describe('Agree to run code from a repository'),
  }),
  async (vault, { source, device, yes }): Promise<Plugin> => {
    requirePerson('install a plugin');
    const [origin, folderName] = [device ? 'device' : 'vault', basename(source).replace(/\.git$/, '')] as const;
    if (!isRepositoryAddress(source)) {
      if (!fs.existsSync(source)) throw new CairnError('not-found', `There is no file or folder ${source}.`);
      return place(vault, realPath(diskPath(source)), folderName, origin);
    }
    if (!yes)
      throw new CairnError(
        'blocked',
        `This would run code from ${source} with all your rights. Pass --yes if you trust it.`,
      );
    const clone = diskPath(fs.mkdtempSync(diskPath(os.tmpdir(), 'cairn-plugin-')));
    try {
      await git('.', ['-c', 'protocol.ext.allow=never', 'clone', '--quiet', '--depth', '1', '--', source, clone]);
      return await place(vault, clone, folderName, origin);
    } finally {
      fs.rmSync(clone, { recursive: true, force: true });
    }
  },
);

export const uninstallPlugin = defineOperation(
  z.strictObject({ name: z.string().min(1) }),
  async (vault, input): Promise<{ name: string; archived: string }> => {
    requirePerson('uninstall a plugin');
    const { name, origin, top } = findPlugin(vault.root, input.name);
    if (origin === 'vault') {
      trusted(vault.root).set(`plugin:${name}`, undefined);
      return {
        name,
        archived: await writing(vault, async (writer) => writer.archiveFolder(fromDisk(vault.root, top) as VaultPath)),
      };
    }
    fs.mkdirSync(deviceFile('archive'), { recursive: true });
    const archived = deviceFile('archive', `${Date.now()}-${basename(top)}`);
    fs.renameSync(top, archived);
    return { name, archived };
  },
);
