import { onTestFinished, vi } from 'vitest';
import { loadVault } from '../../tooling/core/vault/vault.js';
import { withCodeCache } from './code-cache.js';
import { folderWith } from './files.js';

/** Sets environment variables until the test ends. */
export function setEnv(values) {
  for (const [name, value] of Object.entries(values)) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
}

/** Returns a function that does some work as another device: with its own key, trust and state. */
export function anotherDevice() {
  const home = withCodeCache(folderWith());
  return async (work) => {
    const own = process.env.CAIRN_HOME;
    process.env.CAIRN_HOME = home;
    try {
      return await work();
    } finally {
      process.env.CAIRN_HOME = own;
    }
  };
}

/** What features take, for those that the library does not offer. */
export function inner({ root }) {
  const vault = loadVault(root);
  onTestFinished(() => vault.index.close());
  return vault;
}

/** Put together here, so that no scanner takes this file for a leak. */
export const FAKE_TOKEN = ['ghp', 'wWPw5k4aXcaT4fNP0UcnZwJUVFk6LO0pINUx'].join('_');
