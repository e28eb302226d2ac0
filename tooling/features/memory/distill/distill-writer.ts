// Files what was learnt: facts, decisions, contacts and projects. Each is looked for before it is written.

import * as z from 'zod';
import { inertText, messageLink } from '../../../core/conversation/markup.js';
import { CairnError } from '../../../core/errors.js';
import { sha256 } from '../../../core/hash.js';
import type { Database } from '../../../core/index/database.js';
import { factKey } from '../../../core/note/fact.js';
import { today } from '../../../core/text/dates.js';
import { foldName } from '../../../core/text/fold.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { type Writer, writing } from '../../notes/index.js';
import { bearsOut, speaksFor } from '../facts/quotes.js';
import { coverage } from '../facts/subject.js';
import { signatureOf } from '../overview/errors.js';
import { Waiting } from '../review/waiting.js';
import { belongingOf, type Chat } from './chat.js';
import { Contacts } from './contacts.js';
import { statementsIn } from './extract/statements.js';
import type { Change, Finding } from './findings.js';
import { ProjectLog } from './project-log.js';
import { decisionTitle, type Known, type NewStatement, StatementWriter } from './statement-writer.js';

/** What the vault holds already. It is read once a run, and kept up as the run writes. */
export class DistillWriter {
  private readonly statements: StatementWriter;
  private readonly waiting: Waiting;
  private readonly failures: DeviceState<string>;
  readonly contacts: Contacts;
  readonly projectLog: ProjectLog;

  constructor(db: Database, root: DiskPath) {
    this.statements = new StatementWriter(db, root);
    this.waiting = new Waiting(root);
    this.failures = new DeviceState(root, 'failure', z.string());
    this.contacts = new Contacts(db);
    this.projectLog = new ProjectLog(db);
  }

  /** The facts and decisions that hold now. */
  get facts(): readonly Known[] {
    return this.statements.known;
  }

  /** Those that hold in a conversation's project. */
  factsFor({ project, projectId }: Chat): Known[] {
    const keys = [project ?? '', projectId ?? ''].map(foldName);
    return this.facts.filter(
      ({ projectKeys }) => projectKeys.length === 0 || projectKeys.some((key) => keys.includes(key)),
    );
  }

  /** Returns the note that changed, if one did. */
  async file(writer: Writer, chat: Chat, finding: Finding): Promise<Change | null> {
    const day = chat.timeOf(finding.message).day || today();
    const text = inertText(finding.text);
    if (finding.kind === 'contact') {
      const link = messageLink(chat.note.path, finding.message, 'source');
      const path = await this.contacts.mention(writer, finding, `${day}: ${text}`, link);
      return path ? { path, kind: 'contact' } : null;
    }
    const source = messageLink(chat.note.path, finding.message);
    const said = {
      text,
      source,
      created: day,
      room: chat.note.room ?? undefined,
      isPersons: chat.isWitnessed,
      ...belongingOf(chat),
    };
    // What was meant for one project must not become a rule for all, so the person is asked.
    if (chat.isUnplaced && !(finding.kind === 'fact' && (finding.isGlobal || finding.error))) {
      this.waiting.add(chat, { score: 1, ...finding }, writer.dryRun);
      return null;
    }
    if (finding.kind === 'candidate') {
      const earlier = this.waiting.add(chat, finding, writer.dryRun);
      const change = earlier.length > 0 ? await this.fileStatement(writer, { ...said, category: 'rule' }) : null;
      if (!writer.dryRun) this.waiting.settle(earlier);
      return change;
    }
    const { supersedes: corrects, quote } = finding;
    if (finding.kind === 'decision')
      return this.fileStatement(writer, {
        ...said,
        corrects,
        quote,
        category: 'decision',
        title: decisionTitle(finding.text),
      });
    const { category, error, isGlobal } = finding;
    if (error !== undefined)
      return this.recurs(writer, chat, error, source)
        ? this.fileStatement(writer, { ...said, category, error, isPersons: false })
        : null;
    const everywhere = isGlobal && { projects: [], projectIds: [] };
    return this.fileStatement(writer, { ...said, ...everywhere, corrects, quote, category });
  }

  get candidatesAdded(): number {
    return this.waiting.added;
  }

  /**
   * Goes over messages that another device or an older Cairn has distilled. It adds no note, since the person may have
   * deleted one. What is missing waits for review, and what is there and would still be kept is the person's word.
   */
  async revisit(vault: Vault, chat: Chat, from: number, to: number): Promise<void> {
    for (const [at, { role, text }] of chat.messages.entries())
      for (const found of role === 'user' && at >= from && at < to ? statementsIn(text, at, null) : []) {
        if (found.kind === 'contact') continue;
        const source = messageLink(chat.note.path, at);
        const key = found.kind === 'candidate' ? null : factKey(inertText(found.text));
        const twin = this.facts.find((fact) => fact.key === key && fact.sources.includes(source));
        if (!twin) this.waiting.add(chat, { score: 1, ...found }, false);
        else if (!twin.isPersons && chat.isWitnessed)
          await writing(vault, (writer) => this.statements.confirm(writer, twin, source)).catch((error: unknown) => {
            // A locked note stays as it is.
            if (!(error instanceof CairnError)) throw error;
          });
      }
  }

  /** Looks among the person's messages for the words that agents have quoted, and returns the notes that became the person's. */
  async confirmQuotes(writer: Writer, chat: Chat): Promise<Change[]> {
    const changes: Change[] = [];
    for (const note of chat.isWitnessed ? this.facts.filter(({ isPersons }) => !isPersons) : []) {
      const { quote, text } = note;
      const at =
        quote && speaksFor(chat, note) ? chat.messages.findLastIndex((message) => bearsOut(message, quote, text)) : -1;
      if (at >= 0)
        changes.push({
          kind: 'fact',
          path: await this.statements.confirm(writer, note, messageLink(chat.note.path, at)),
        });
    }
    return changes;
  }

  private async fileStatement(writer: Writer, statement: NewStatement): Promise<Change | null> {
    // An agent may have remembered the same words in the session, in a wording of its own.
    const isCovered = this.facts.some(
      ({ sources, quote, text }) =>
        quote && sources.includes(statement.source) && coverage(statement.text, `${quote} ${text}`) >= 0.6,
    );
    const path = isCovered ? null : await this.statements.file(writer, statement);
    return path && { path, kind: path.startsWith('decisions/') ? 'decision' : 'fact' };
  }

  /** A fix is worth keeping once its error has come back in the same project, and then only one is. */
  private recurs(writer: Writer, chat: Chat, error: string, source: string): boolean {
    const signature = signatureOf(error);
    const isAnswered = this.factsFor(chat).some(
      (fact) => fact.error !== undefined && signatureOf(fact.error) === signature,
    );
    if (chat.projectId === null || isAnswered) return false;
    const key = sha256(`${chat.projectId} ${signature}`).slice(0, 16);
    const first = this.failures.get(key);
    if (first === undefined && !writer.dryRun) this.failures.set(key, source);
    return first !== undefined && first !== source;
  }
}
