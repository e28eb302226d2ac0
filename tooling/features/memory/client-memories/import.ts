import { clip } from '../../../core/text/lines.js';
import type { Vault } from '../../../core/vault/vault.js';
import type { Skipped } from '../../import/chats/index.js';
import { type Writer, writing } from '../../notes/index.js';
import { believedFacts, selectFacts } from '../index.js';
import { type MemoryChange, MemoryKeeper } from './keeper.js';
import { readMemories } from './read.js';

export interface MemoryReport {
  /** How many memory files were read. The other numbers count the memories in them. */
  files: number;
  added: number;
  updated: number;
  /** Already known, or once known and since forgotten. */
  unchanged: number;
  /** No longer in their file. */
  archived: number;
  excluded: number;
  redacted: number;
  /** Each `text` is only the start. */
  notes: MemoryChange[];
  skipped: Skipped[];
}

/** Brings in what the coding agents have noted in their own files. With no files named, it reads this device's. */
export async function importMemories(vault: Vault, dryRun: boolean, named?: readonly string[]): Promise<MemoryReport> {
  const { files, excluded, skipped } = readMemories(vault.root, named);
  const keep = async (writer: Writer): Promise<MemoryKeeper> => {
    const [believed, all] = await vault.index.read(
      (db) => [believedFacts(db, vault.root), selectFacts(db, vault.root)] as const,
      { refresh: true },
    );
    const keeper = new MemoryKeeper(writer, files, excluded, believed, new Set(all.map(({ key }) => key)));
    await keeper.keepAll();
    return keeper;
  };
  const kept = files.length > 0 ? await writing(vault, keep, dryRun) : { changes: [], unchanged: 0, skipped: [] };
  const having = (wanted: MemoryChange['status']): MemoryChange[] =>
    kept.changes.filter(({ status }) => status === wanted);
  const written = [...having('added'), ...having('updated')];
  return {
    files: files.length,
    added: having('added').length,
    updated: having('updated').length,
    unchanged: kept.unchanged,
    archived: having('archived').length,
    excluded: excluded.length,
    redacted: written.reduce((sum, { text }) => sum + text.split('[redacted]').length - 1, 0),
    notes: kept.changes.map((change) => ({ ...change, text: clip(change.text, 200) })),
    skipped: [...skipped, ...kept.skipped],
  };
}
