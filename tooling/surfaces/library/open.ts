import { loadVault } from '../../core/vault/vault.js';
import type { SetupReport } from '../../features/device/setup/index.js';
import { runOperation } from '../operations/run.js';
import type { CairnVault, WatchOptions } from './cairn-vault.js';
import { methodsOf } from './methods.js';

/** Opens any folder of Markdown as a vault. */
export async function openVault(dir: string): Promise<CairnVault> {
  const vault = loadVault(dir);
  const watchers: { close(): Promise<void> }[] = [];
  async function watch(options?: WatchOptions): Promise<{ close(): Promise<void> }> {
    const watcher = (await import('../../features/device/background/index.js')).startUpkeep(vault, options);
    watchers.push(watcher);
    await watcher.ready;
    return { close: () => watcher.close() };
  }
  return {
    ...methodsOf(vault),
    root: vault.root,
    watch,
    async close() {
      await Promise.all(watchers.map((watcher) => watcher.close()));
      await vault.index.close();
    },
  };
}

/** What `cairn init` does. */
export function initVault(dir: string): Promise<SetupReport> {
  return runOperation(null, 'init', { dir });
}

/** What `cairn clone` does. */
export function cloneVault(url: string, dir: string): Promise<SetupReport> {
  return runOperation(null, 'clone', { url, dir });
}
