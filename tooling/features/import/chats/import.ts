import { CairnError } from '../../../core/errors.js';
import { plural } from '../../../core/text/lines.js';
import { withLock } from '../../../core/vault/lock.js';
import { folderOf, type VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { refreshProducts } from '../../reports/index.js';
import { ImportRun } from './import-run.js';
import type { OtherFormats } from './other-formats.js';
import type { ImportReport } from './tally.js';

/** After a larger import, indexing is left to the next command that needs it. */
const INDEXED_AT_ONCE = 100;

/** With no paths and no `others`, it reads this device's coding agents. */
export async function importConversations(
  vault: Vault,
  paths: readonly string[],
  dryRun: boolean,
  others?: OtherFormats,
): Promise<ImportReport> {
  const report = await runImport(vault, paths, dryRun, undefined, others);
  if (report.added + report.updated + report.unchanged + report.excluded > 0) return report;
  throw new CairnError(
    'nothing-imported',
    explainNothing(report, [...paths, ...(others?.files.map(({ path }) => path) ?? [])]),
    report,
  );
}

/** Like `importConversations`, but finding nothing is no failure. */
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

function explainNothing({ empty, skipped }: ImportReport, paths: readonly string[]): string {
  const where =
    paths.length > 0
      ? paths.join(', ')
      : 'the histories of Claude Code, Codex, Gemini CLI, Cursor and OpenCode on this device';
  const head =
    empty > 0
      ? `Nothing was imported: ${where} holds only ${plural(empty, 'empty conversation')}.`
      : `No conversations were found in ${where}.`;
  return [head, ...skipped.slice(0, 20).map(({ file, reason }) => `${file}: ${reason}`)].join('\n');
}
