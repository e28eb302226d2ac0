import type { VaultPath } from '../../core/vault/paths.js';
import type { Outcome } from './notes/note-store.js';
import type { Skipped } from './reader.js';

export interface ImportReport {
  added: number;
  updated: number;
  unchanged: number;
  empty: number;
  /** Conversations of a project on the exclude list. */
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
  private readonly conversations = new Map<
    string,
    { status: (typeof STATUSES)[number]; path?: VaultPath; redacted: number }
  >();

  count(key: string, status: Outcome | 'empty' | 'excluded', path?: VaultPath, redacted = 0): void {
    const before = this.conversations.get(key);
    if (!before || STATUSES.indexOf(status) > STATUSES.indexOf(before.status))
      this.conversations.set(key, { status, path, redacted });
  }

  report(dryRun: boolean): ImportReport {
    const report: ImportReport = {
      added: 0,
      updated: 0,
      unchanged: 0,
      empty: 0,
      excluded: 0,
      redacted: 0,
      skipped: this.skipped,
      notes: [],
      dryRun,
    };
    for (const { status, path, redacted } of this.conversations.values()) {
      report[status]++;
      if (!path || (status !== 'added' && status !== 'updated')) continue;
      report.redacted += redacted;
      report.notes.push({ path, status });
    }
    return report;
  }
}
