// What one sync leaves for the next. It lies in git's folder, since it belongs to this clone alone.
import * as z from 'zod';
import type { Repository } from '../../core/git/repository.js';
import { readJsonIfValid } from '../../core/vault/files.js';
import { type DiskPath, diskPath } from '../../core/vault/paths.js';
import { writeAtomically } from '../../core/vault/write.js';

const apartSchema = z.object({
  path: z.string(),
  /** The stored version that the file on disk comes from. Null for a file of this device's own. */
  base: z.object({ mode: z.string(), id: z.string() }).nullable(),
  reason: z.string(),
  /** The person had set skip-worktree, so it stays set. */
  wasSkipped: z.boolean(),
});

const stateSchema = z.object({
  /** Files that could not be brought up to date. They are neither committed nor taken for deleted. */
  apart: z.array(apartSchema).catch([]),
  /** Files that arrived under a name which this device's own rules ignore. */
  ignoredHere: z.array(z.string()).catch([]),
  /** Where each remote branch stood, and at which address. */
  seen: z.array(z.object({ branch: z.string(), address: z.string(), commit: z.string() })).catch([]),
  /** Unpushed commits that a sync made, and may therefore make again. */
  own: z.array(z.string()).catch([]),
  /** Versions that the server would not take. */
  refused: z.array(z.object({ path: z.string(), id: z.string(), message: z.string(), time: z.number() })).catch([]),
  /** What `--put-back` would undo: these paths of that commit, or without paths its whole history. */
  loss: z
    .object({ before: z.string(), paths: z.array(z.string()).optional() })
    .nullable()
    .catch(null),
  /** The commit whose rules were in force when the last sync ended. */
  head: z.string().nullable().catch(null),
  /** Files whose text has moved to an encrypted place, and whose unpushed versions in the clear must stay here. */
  sealed: z.array(z.string()).catch([]),
  /** Why nothing is merged until the person chooses. */
  waiting: z.string().nullable().catch(null),
});

export type Apart = z.output<typeof apartSchema>;
type Values = z.output<typeof stateSchema>;

export class SyncState {
  private readonly file: DiskPath;
  private current: Values;

  constructor({ gitDir }: Repository) {
    this.file = diskPath(gitDir, 'cairn', 'state.json');
    this.current = stateSchema.safeParse(readJsonIfValid(this.file)).data ?? stateSchema.parse({});
  }

  get values(): Readonly<Values> {
    return this.current;
  }

  update(changes: Partial<Values>): void {
    const next = { ...this.current, ...changes };
    if (JSON.stringify(next) !== JSON.stringify(this.current)) writeAtomically(this.file, JSON.stringify(next));
    this.current = next;
  }

  addOwn(commit: string): void {
    // A vault with no remote never pushes any.
    this.update({ own: [...this.current.own.slice(-2000), commit] });
  }
}
