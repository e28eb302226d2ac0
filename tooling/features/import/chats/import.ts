import { withLock } from '../../../core/vault/lock.js';
import { folderOf, type VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { refreshProducts } from '../../reports/index.js';
import { ImportRun } from './import-run.js';
import type { OtherFormats } from './other-formats.js';
import type { ImportReport } from './tally.js';

/** After a larger import, indexing is left to the next command that needs it. */
const INDEXED_AT_ONCE = 100;

/** With no paths and no `others`, it reads this device's coding agents. Finding nothing is no failure. */
export function runImport(
  vault: Vault,
  paths: readonly string[],
  dryRun: boolean,
  session?: string,
  others?: OtherFormats,
): Promise<ImportReport> {
  return withLock(vault.root, 'import', async () => {
    const run = new ImportRun(vault, paths, dryRun, session, others);
    const report = await run.run().finally(() => others?.close());
    await indexIfFew(vault, run.written);
    return report;
  });
}

export async function indexIfFew(vault: Vault, written: VaultPath[]): Promise<void> {
  if (written.length === 0 || written.length > INDEXED_AT_ONCE) return;
  await vault.index.refresh({ paths: [...new Set(written.map(folderOf))] });
  await refreshProducts(vault);
}
