import * as z from 'zod';
import { conversationKey } from '../../../core/conversation/model.js';
import { CairnError } from '../../../core/errors.js';
import { dayField } from '../../../core/fields.js';
import { findConversation } from '../../../core/index/catalog.js';
import { readNoteIfPresent } from '../../../core/note/read.js';
import { defineOperation } from '../../../core/operation.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import { withLock } from '../../../core/vault/lock.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { Models } from '../../models/index.js';
import { startReadingInBackground } from './by-client/background.js';
import { readByClients } from './by-client/pass.js';
import { chatOf } from './chat.js';
import { type DistillReport, distillChat } from './distill-chat.js';
import { DistillWriter } from './distill-writer.js';
import { distilledCount } from './journal.js';

/** What this device has distilled of each conversation. It saves rereading, and keeps a deleted entry from returning. */
const doneSchema = z.object({ hash: z.string(), messages: z.number(), hasCandidates: z.boolean().default(false) });

interface Unread {
  path: VaultPath;
  provider: string;
  id: string;
  hash: string;
}

const CANDIDATES = `
  SELECT notes.path, provider, sessions.id, files.hash FROM sessions JOIN notes USING (file) JOIN files ON files.id = file
  WHERE NOT archived AND relation IS NOT 'subagent' AND day >= ? ORDER BY started, notes.path`;

export const distill = defineOperation(
  z.strictObject({
    notes: z.array(z.string().min(1)).default([]).describe('Only these conversations'),
    after: dayField.optional().describe('Only conversations from this day on'),
    limit: z.int().min(1).optional().describe('Conversations at most'),
    model: z.boolean().default(true).describe("Use the vault's chat model, if it has one"),
    dryRun: z.boolean().default(false),
  }),
  (vault, { notes, after = '', limit = Number.POSITIVE_INFINITY, model, dryRun }): Promise<DistillReport> =>
    withLock(vault.root, 'distill', async () => {
      const done = new DeviceState(vault.root, 'distilled', doneSchema);
      const before = done.all();
      await vault.index.refresh();
      const [candidates, distillWriter] = await vault.index.read(
        (db) => {
          const named = notes.map((note) => findConversation(db, note));
          const other = named.find(
            (path) => !db.first('SELECT 1 FROM sessions JOIN notes USING (file) WHERE path = ?', path),
          );
          if (other) throw new CairnError('usage', `${other} is not an imported conversation.`);
          const all = db
            .all<Unread>(CANDIDATES, after)
            .filter(({ path }) => named.length === 0 || named.includes(path));
          return [
            all.filter((row) => {
              const known = before.get(conversationKey(row));
              return known?.hash !== row.hash || !known.hasCandidates;
            }),
            new DistillWriter(db, vault.root),
          ] as const;
        },
        { refresh: false },
      );
      // A dry run spends no tokens.
      const models = model && !dryRun ? new Models(vault) : null;
      const report: DistillReport = {
        conversations: 0,
        byModel: 0,
        remaining: 0,
        changes: [],
        skipped: [],
        candidates: 0,
        warnings: models?.warnings ?? [],
        dryRun,
      };
      for (const [at, candidate] of candidates.entries()) {
        if (report.conversations >= limit) {
          report.remaining = candidates.length - at;
          break;
        }
        const note = readNoteIfPresent(vault.root, candidate.path);
        const chat = note && chatOf(note, vault.root);
        if (!chat) continue;
        const inVault = await vault.index.read((db) => distilledCount(db, vault.root, chat), { refresh: false });
        const here = before.get(conversationKey(candidate));
        const from = Math.max(inVault, here?.messages ?? 0);
        if (!dryRun) await distillWriter.revisit(vault, chat, here?.hasCandidates ? here.messages : 0, from);
        const isWhole =
          from >= chat.messages.length || (await distillChat(vault, chat, from, { distillWriter, models, report }));
        if (isWhole && !dryRun)
          done.set(conversationKey(candidate), {
            hash: candidate.hash,
            messages: chat.messages.length,
            hasCandidates: true,
          });
        vault.progress('Distilling', at + 1, candidates.length);
      }
      return {
        ...report,
        candidates: distillWriter.candidatesAdded,
        changes: [...new Map(report.changes.map((change) => [change.path, change])).values()],
      };
    }).then((report) => {
      if (!model || dryRun) return report;
      if (notes.length === 0) return withClients(vault, report, { after, limit });
      // Hooks name their conversation after every turn, and must not wait for a client.
      startReadingInBackground(vault);
      return report;
    }),
);

async function withClients(
  vault: Vault,
  report: DistillReport,
  only: { after: string; limit: number },
): Promise<DistillReport> {
  const pass = await readByClients(vault, only);
  if (!pass) return report;
  return {
    ...report,
    conversations: Math.max(report.conversations, pass.conversations.size),
    byModel: Math.max(report.byModel, pass.conversations.size),
    byClient: { prompts: pass.prompts, waiting: pass.waiting },
    candidates: report.candidates + pass.candidates,
    changes: [...new Map([...report.changes, ...pass.changes].map((change) => [change.path, change])).values()],
    skipped: [...report.skipped, ...pass.skipped],
    warnings: [...report.warnings, ...pass.warnings],
  };
}
