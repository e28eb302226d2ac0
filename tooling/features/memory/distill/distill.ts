import * as z from 'zod';
import { conversationKey } from '../../../core/conversation/model.js';
import { CairnError } from '../../../core/errors.js';
import { dayField } from '../../../core/fields.js';
import { findConversation } from '../../../core/index/catalog.js';
import { withProperties } from '../../../core/note/edit.js';
import { asText, field } from '../../../core/note/fields.js';
import { readNoteIfPresent } from '../../../core/note/read.js';
import { defineOperation } from '../../../core/operation.js';
import { clip } from '../../../core/text/lines.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import { withLock } from '../../../core/vault/lock.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { Models } from '../../models/index.js';
import { type Writer, writing } from '../../notes/index.js';
import { instructionsOf } from '../../skills/agents/index.js';
import { startReadingInBackground } from './by-client/background.js';
import { readByClients } from './by-client/pass.js';
import { type Chat, chatOf } from './chat.js';
import { type Change, DistillWriter } from './distill-writer.js';
import { readByModel } from './extract/by-model.js';
import { fixesIn } from './extract/fixes.js';
import { statementsIn } from './extract/statements.js';
import { daysOf, distilledCount, writeJournal } from './journal.js';

export interface DistillReport {
  /** How many had new messages, and how many of those a model read. */
  conversations: number;
  byModel: number;
  /** How many were left for the next run by `limit`. */
  remaining: number;
  changes: Change[];
  skipped: { path: string; reason: string }[];
  /** How many statements were added to those that wait for review. */
  candidates: number;
  /** Where a client distils: how many prompts it read, and how many conversations still wait for it. */
  byClient?: { prompts: number; waiting: number };
  warnings: string[];
  dryRun: boolean;
}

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
const KNOWN_FACTS = 40;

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

interface Run {
  distillWriter: DistillWriter;
  models: Models | null;
  report: DistillReport;
}

/** Every step can be done twice, and the daily entries come last. Returns false if a step was refused. */
async function distillChat(
  vault: Vault,
  chat: Chat,
  from: number,
  { distillWriter, models, report }: Run,
): Promise<boolean> {
  const known = distillWriter
    .factsFor(chat)
    .filter(({ isNote }) => !isNote)
    .slice(-KNOWN_FACTS);
  const hasNews = chat.messages.slice(from).some(({ role }) => role === 'user');
  const earlier = asText(field(chat.note.properties, 'summary'));
  const byModel =
    hasNews && models?.usable('chat')
      ? await readByModel(models, instructionsOf(vault.root, 'librarian'), chat.messages, from, known, earlier)
      : null;
  // What was said outright is kept even where a model saw nothing.
  const covered = new Set(byModel?.findings.map(({ message }) => message));
  const said = chat.messages.flatMap(({ role, text }, at) =>
    at >= from && role === 'user' && !covered.has(at) ? statementsIn(text, at, distillWriter.contactNames) : [],
  );
  const fixes = fixesIn(chat.messages, chat.profile.project).filter(({ message }) => message >= from);
  report.conversations++;
  report.byModel += Number(byModel !== null);

  const skippedBefore = report.skipped.length;
  const attempt = async (step: Promise<Change | Change[] | null>): Promise<void> => {
    try {
      report.changes.push(...[await step].flat().filter((change) => change !== null));
    } catch (error) {
      if (!(error instanceof CairnError)) throw error;
      report.skipped.push({ path: chat.note.path, reason: error.message.replaceAll('\n', ' ') });
    }
  };
  await writing(
    vault,
    async (writer) => {
      await attempt(distillWriter.confirmQuotes(writer, chat));
      for (const finding of [...(byModel?.findings ?? []), ...said, ...fixes])
        await attempt(distillWriter.file(writer, chat, finding));
      const title = (isUntitled(chat) && byModel?.title) || chat.note.title;
      if (byModel) await attempt(labelConversation(writer, chat, title, byModel.summary));
      const days = daysOf(chat, from);
      for (const day of days) await attempt(distillWriter.logWork(writer, chat, day, title));
      // The marker in an entry would say that all is done.
      for (const day of report.skipped.length === skippedBefore ? days : []) {
        const written = writeJournal(writer, chat, day, title, byModel?.summary ?? chat.profile.summary);
        await attempt(written.then((path) => (path ? { path, kind: 'daily' } : null)));
      }
    },
    report.dryRun,
  );
  return report.skipped.length === skippedBefore;
}

/** Its title is only its opening words. */
function isUntitled({ note, messages }: Chat): boolean {
  return messages.some(({ role, text }) => role === 'user' && clip(text.replace(/^#+ /, ''), 70) === note.title);
}

async function labelConversation(
  writer: Writer,
  chat: Chat,
  title: string,
  summary: string | undefined,
): Promise<Change | null> {
  const { path } = chat.note;
  const changes = { ...(title !== chat.note.title && { title }), ...(summary && { summary }) };
  const hasChanged = await writer.edit(path, ({ text, note }) => withProperties(text, note, changes));
  return hasChanged ? { path, kind: 'conversation' } : null;
}
