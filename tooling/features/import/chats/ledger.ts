import fs from 'node:fs';
import { dirname } from 'node:path';
import * as z from 'zod';
import { vaultStateFile } from '../../../core/vault/device-folders.js';
import { readIfPresent } from '../../../core/vault/files.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { listOf, parseEmbedded } from './importers/lenient.js';

const entrySchema = z.object({ key: z.string(), source: z.string(), run: z.string(), undone: z.boolean().optional() });

export type LedgerEntry = z.output<typeof entrySchema>;

/** Which source first brought each conversation. It is kept on the device, since paths differ between devices. */
export class Ledger {
  private readonly file: DiskPath;

  constructor(root: DiskPath) {
    this.file = vaultStateFile(root, 'imports.jsonl');
  }

  /** The latest entry for each conversation, oldest first. */
  read(): LedgerEntry[] {
    const lines = readIfPresent(this.file)?.toString().split('\n') ?? [];
    const latest = new Map<string, LedgerEntry>();
    for (const entry of listOf(entrySchema).parse(lines.map(parseEmbedded))) {
      latest.delete(entry.key);
      latest.set(entry.key, entry);
    }
    return [...latest.values()];
  }

  append(entry: LedgerEntry): void {
    fs.mkdirSync(dirname(this.file), { recursive: true });
    // The line feed comes first, so that a line cut off by a kill cannot spoil the next.
    fs.appendFileSync(this.file, `\n${JSON.stringify(entry)}`);
  }
}
