import * as z from 'zod';
import { cacheFolder, ensureCacheFolder } from '../../../core/vault/cache-folder.js';
import { readJsonIfValid, statIfPresent } from '../../../core/vault/files.js';
import { type DiskPath, diskPath, nameOf, toDisk, type VaultPath } from '../../../core/vault/paths.js';
import { writeAtomically } from '../../../core/vault/write.js';
import type { SourceFile } from '../files/source-file.js';

/** What reading one source file came to. */
export interface SourceResult {
  notes: { key: string; path: VaultPath }[];
  empty: string[];
  excluded: string[];
}

const entrySchema = z.object({
  stamp: z.string(),
  notes: z.array(
    z.object({ key: z.string(), path: z.custom<VaultPath>((path) => typeof path === 'string'), stamp: z.string() }),
  ),
  empty: z.array(z.string()),
  excluded: z.array(z.string()),
});
const cacheSchema = z.object({ rules: z.string(), sources: z.record(z.string(), entrySchema) });

const FILE = 'imported-sources.json';

/** Lets an import pass over a source when neither it nor its notes have changed. */
export class SourceCache {
  private readonly sources: z.output<typeof cacheSchema>['sources'];
  private readonly pending = new Map<string, SourceResult & { stamp: string }>();

  /** `rules` stands for whatever else decides an import's result. */
  constructor(
    private readonly root: DiskPath,
    private readonly rules: string,
  ) {
    const stored = cacheSchema.safeParse(readJsonIfValid(diskPath(cacheFolder(root), FILE))).data;
    this.sources = stored?.rules === rules ? stored.sources : {};
  }

  /** SQLite's latest writes are in a file of their own. */
  stampOf(file: SourceFile): string {
    return /\.jsonl?$/.test(file.path)
      ? file.stamp
      : `${file.stamp} ${file.near(`${nameOf(file.path)}-wal`)[0]?.size} ${statIfPresent(`${file.onDisk}-wal`)?.mtimeMs}`;
  }

  recall(file: SourceFile, stamp: string): SourceResult | undefined {
    const entry = this.sources[file.path];
    return entry?.stamp === stamp && entry.notes.every((note) => note.stamp === this.noteStamp(note.path))
      ? entry
      : undefined;
  }

  remember(file: SourceFile, stamp: string, result: SourceResult): void {
    this.pending.set(file.path, { ...result, stamp });
  }

  /** Call this once the notes are final. */
  save(): void {
    if (this.pending.size === 0) return;
    for (const [path, result] of this.pending) {
      this.sources[path] = {
        ...result,
        notes: result.notes.map((note) => ({ ...note, stamp: this.noteStamp(note.path) })),
      };
    }
    writeAtomically(
      diskPath(ensureCacheFolder(this.root), FILE),
      JSON.stringify({ rules: this.rules, sources: this.sources }),
      { durable: false },
    );
  }

  private noteStamp(path: VaultPath): string {
    const stats = statIfPresent(toDisk(this.root, path));
    return `${stats?.size} ${stats?.ctimeMs}`;
  }
}
