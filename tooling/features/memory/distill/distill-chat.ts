// Distils the new messages of one conversation.

import { CairnError } from '../../../core/errors.js';
import { withProperties } from '../../../core/note/edit.js';
import { asText, field } from '../../../core/note/fields.js';
import { clip } from '../../../core/text/lines.js';
import type { Vault } from '../../../core/vault/vault.js';
import type { Models } from '../../models/index.js';
import { type Writer, writing } from '../../notes/index.js';
import { instructionsOf } from '../../skills/agents/index.js';
import type { Chat } from './chat.js';
import type { DistillWriter } from './distill-writer.js';
import { readByModel } from './extract/by-model.js';
import { fixesIn } from './extract/fixes.js';
import { statementsIn } from './extract/statements.js';
import type { Change } from './findings.js';
import { daysOf, writeJournal } from './journal.js';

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

const KNOWN_FACTS = 40;

interface Run {
  distillWriter: DistillWriter;
  models: Models | null;
  report: DistillReport;
}

/** Every step can be done twice, and the daily entries come last. Returns false if a step was refused. */
export async function distillChat(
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
    at >= from && role === 'user' && !covered.has(at) ? statementsIn(text, at, distillWriter.contacts.names) : [],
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
      for (const day of days) await attempt(distillWriter.projectLog.add(writer, chat, day, title));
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
