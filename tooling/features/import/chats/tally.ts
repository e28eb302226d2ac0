import type { VaultPath } from '../../../core/vault/paths.js';
import type { Skipped } from './reader.js';
import type { Outcome } from './storing/note-store.js';

export interface ImportReport {
  added: number;
  updated: number;
  unchanged: number;
  empty: number;
  /** How many of the first three are of each type, such as `conversation` or `mail`. */
  types: Record<string, number>;
  /** Conversations of a project on the exclude list, and what a filter has left out. */
  excluded: number;
  /** Secrets taken out of the conversations that were added or updated. */
  redacted: number;
  skipped: Skipped[];
  notes: { path: string; status: 'added' | 'updated' }[];
  dryRun: boolean;
}

/** From the least to the most that can be said of a conversation. */
const STATUSES = ['empty', 'excluded', 'unchanged', 'updated', 'added'] as const;

/** Counts each conversation once, even when several sources hold it. */
export class Tally {
  readonly skipped: Skipped[] = [];
  filtered = 0;
  private readonly conversations = new Map<
    string,
    { status: (typeof STATUSES)[number]; path?: VaultPath; redacted: number; type: string }
  >();

  count(
    key: string,
    status: Outcome | 'empty' | 'excluded',
    path?: VaultPath,
    redacted = 0,
    type = 'conversation',
  ): void {
    const before = this.conversations.get(key);
    if (!before || STATUSES.indexOf(status) > STATUSES.indexOf(before.status))
      this.conversations.set(key, { status, path, redacted, type });
  }

  report(dryRun: boolean): ImportReport {
    const report: ImportReport = {
      added: 0,
      updated: 0,
      unchanged: 0,
      empty: 0,
      types: {},
      excluded: this.filtered,
      redacted: 0,
      skipped: this.skipped,
      notes: [],
      dryRun,
    };
    for (const { status, path, redacted, type } of this.conversations.values()) {
      report[status]++;
      if (status !== 'empty' && status !== 'excluded') report.types[type] = (report.types[type] ?? 0) + 1;
      if (!path || (status !== 'added' && status !== 'updated')) continue;
      report.redacted += redacted;
      report.notes.push({ path, status });
    }
    return report;
  }
}
