import { messageLink } from '../../../../core/conversation/markup.js';
import { CairnError } from '../../../../core/errors.js';
import { withLock } from '../../../../core/vault/lock.js';
import type { Vault } from '../../../../core/vault/vault.js';
import { writing } from '../../../notes/index.js';
import { type StoredFact, selectDecisions, selectFacts } from '../../facts/store.js';
import { coverage } from '../../facts/subject.js';
import { DistillWriter } from '../distill-writer.js';
import type { Change, Finding } from '../findings.js';
import type { Portion } from './queue.js';

export interface Filed {
  changes: Change[];
  skipped: { path: string; reason: string }[];
  candidates: number;
}

const SAME_SUBJECT = 0.5;

/** The patterns may have kept it from the same message in other words, and the person may have forgotten it since. */
function isFiledAlready(statements: readonly StoredFact[], finding: Finding, source: string): boolean {
  const corrects = 'supersedes' in finding && finding.supersedes !== undefined;
  return statements.some(
    ({ sources, text, until }) =>
      sources.includes(source) && (until !== null || !corrects) && coverage(text, finding.text) >= SAME_SUBJECT,
  );
}

/** Files a batch's findings. The vault is read afresh, since hooks went on while the client thought. */
export function fileFindings(
  vault: Vault,
  batch: readonly Portion[],
  findings: readonly Finding[][],
  filed: Filed,
): Promise<void> {
  return withLock(vault.root, 'distill', async () => {
    const [distillWriter, statements] = await vault.index.read(
      (db) => {
        const all = [...selectFacts(db, vault.root), ...selectDecisions(db, vault.root)];
        return [new DistillWriter(db, vault.root), all] as const;
      },
      { refresh: true },
    );
    await writing(vault, async (writer) => {
      // The oldest first, so that a later statement supersedes.
      for (const [at, { chat }] of [...batch.entries()].reverse()) {
        for (const finding of findings[at] ?? []) {
          const source = messageLink(chat.note.path, finding.message);
          if (isFiledAlready(statements, finding, source)) continue;
          try {
            const change = await distillWriter.file(writer, chat, finding);
            if (change) filed.changes.push(change);
          } catch (error) {
            if (!(error instanceof CairnError)) throw error;
            filed.skipped.push({ path: chat.note.path, reason: error.message.replaceAll('\n', ' ') });
          }
        }
      }
    });
    filed.candidates += distillWriter.candidatesAdded;
  });
}
