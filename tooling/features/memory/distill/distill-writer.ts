// Files what was learnt: facts, decisions, contacts and projects. Each is looked for before it is written.

import * as z from 'zod';
import { inertText, messageLink } from '../../../core/conversation/markup.js';
import { CairnError } from '../../../core/errors.js';
import { sha256 } from '../../../core/hash.js';
import { type Entry, liveOfType, selectEntries } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { composeNote } from '../../../core/note/compose.js';
import { withProperties } from '../../../core/note/edit.js';
import { factKey } from '../../../core/note/fact.js';
import { asNames, field, withTexts } from '../../../core/note/fields.js';
import { withListItem } from '../../../core/note/sections.js';
import { isRepositoryId } from '../../../core/project.js';
import { today } from '../../../core/text/dates.js';
import { foldName } from '../../../core/text/fold.js';
import { escapePattern } from '../../../core/text/lines.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import { safeFileName } from '../../../core/vault/names.js';
import { type DiskPath, isArchived, stemOf, type VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { type Writer, writing } from '../../notes/index.js';
import { bearsOut } from '../facts/quotes.js';
import { coverage } from '../facts/subject.js';
import { signatureOf } from '../overview/errors.js';
import { idsOfNote } from '../projects/scope.js';
import { Waiting } from '../review/waiting.js';
import { belongingOf, type Chat } from './chat.js';
import { statementsIn } from './extract/statements.js';
import type { Finding } from './findings.js';
import { type Day, describeChanges } from './journal.js';
import { decisionTitle, type Known, type NewStatement, StatementWriter } from './statement-writer.js';

export interface Change {
  path: string;
  kind: 'daily' | 'fact' | 'decision' | 'contact' | 'project' | 'conversation';
}

/** What the vault holds already. It is read once a run, and kept up as the run writes. */
export class DistillWriter {
  private readonly statements: StatementWriter;
  private readonly waiting: Waiting;
  private readonly failures: DeviceState<string>;
  private readonly projectNotes: Pick<Entry, 'path' | 'properties'>[];
  private readonly contacts = new Map<string, VaultPath>();
  private readonly projects = new Map<string, VaultPath>();

  constructor(db: Database, root: DiskPath) {
    this.statements = new StatementWriter(db, root);
    this.waiting = new Waiting(root);
    this.failures = new DeviceState(root, 'failure', z.string());
    const all = (type: string): Entry[] =>
      selectEntries(db, { sql: 'type_key = ?', values: [type] }).sort(
        (a, b) => Number(isArchived(b.path)) - Number(isArchived(a.path)),
      );
    this.projectNotes = all('project');
    for (const [type, names] of [
      ['contact', this.contacts],
      ['project', this.projects],
    ] as const) {
      for (const { path, title, properties } of all(type))
        for (const name of [
          stemOf(path),
          title,
          ...asNames(properties.aliases ?? properties.alias),
          ...asNames(properties.email),
        ])
          names.set(foldName(name), path);
    }
    this.contactNames = namePattern(
      selectEntries(db, liveOfType('contact')).flatMap(({ title, properties }) => [
        title,
        ...asNames(properties.aliases),
      ]),
    );
  }

  /** Matches the name of any person who has a note. */
  readonly contactNames: RegExp | null;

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
      const path = await this.fileContact(writer, finding, `${day}: ${text}`, link);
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
      const at = quote ? chat.messages.findLastIndex((message) => bearsOut(message, quote, text)) : -1;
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

  /** One line for each day on which a conversation changed the project's files. */
  async logWork(writer: Writer, chat: Chat, { day, first, changed }: Day, title: string): Promise<Change | null> {
    if (!chat.project || changed.length === 0) return null;
    const path = this.projectNoteFor(chat.project, chat.projectId ?? chat.project);
    const mark = `<!-- cairn:work ${chat.id} ${day} -->`;
    const item = `${day}: ${messageLink(chat.note.path, first, title)}. ${describeChanges(changed)} ${mark}`;
    const hasChanged =
      !isArchived(path) &&
      (await writer.save(path, (existing) => {
        const text = existing?.text ?? newProjectNote(chat);
        if (!text.includes(mark)) return withListItem(text, 'Log', item);
        const lines = text.split('\n');
        const list = /Changed `.*`(?: and [\d,]+ more files?)?\.(?= <!--)/;
        return lines
          .map((line) => (line.includes(mark) ? line.replace(list, () => describeChanges(changed)) : line))
          .join('\n');
      }));
    return hasChanged ? { path, kind: 'project' } : null;
  }

  private async fileContact(
    writer: Writer,
    { name, email, text }: Finding & { kind: 'contact' },
    line: string,
    link: string,
  ): Promise<string | null> {
    const path = this.contacts.get(foldName(email ?? '')) ?? this.pathFor(this.contacts, 'contacts', name);
    const hasChanged =
      !isArchived(path) &&
      (await writer.save(path, (existing) => {
        if (!existing)
          return withListItem(composeNote({ email }, `# ${inertText(name)}`), 'Mentions', `${line} (${link})`);
        const known = field(existing.note.properties, 'email');
        const updated = email
          ? withProperties(existing.text, existing.note, { email: withTexts(known, [email]) })
          : existing.text;
        return updated.includes(inertText(text)) ? updated : withListItem(updated, 'Mentions', `${line} (${link})`);
      }));
    return hasChanged ? path : null;
  }

  /** A namesake of a project that has a note gets one of its own. */
  private projectNoteFor(name: string, id: string): VaultPath {
    const own = this.projectNotes.findLast((note) => idsOfNote(note).includes(foldName(id)));
    if (own) return own.path;
    const named = this.pathFor(this.projects, 'projects', name);
    const isTaken = this.projectNotes.some((note) => note.path === named && idsOfNote(note).length > 0);
    const path =
      isTaken && isRepositoryId(id)
        ? (`projects/${safeFileName(`${name} ${sha256(id).slice(0, 4)}`)}.md` as VaultPath)
        : named;
    if (!this.projectNotes.some((note) => note.path === path))
      this.projectNotes.push({ path, properties: isRepositoryId(id) ? { project_id: id } : {} });
    return path;
  }

  private pathFor(notes: Map<string, VaultPath>, folder: string, name: string): VaultPath {
    const path = notes.get(foldName(name)) ?? (`${folder}/${safeFileName(name)}.md` as VaultPath);
    notes.set(foldName(name), path);
    return path;
  }
}

function newProjectNote({ project, projectId }: Chat): string {
  const heading = `# ${inertText(project ?? '')}`;
  return projectId && isRepositoryId(projectId) ? composeNote({ project_id: projectId }, heading) : `${heading}\n`;
}

function namePattern(names: readonly string[]): RegExp | null {
  // One word, such as Will or May, is too often not the person.
  const full = names.filter((name) => /\S \S/.test(name)).sort((a, b) => b.length - a.length);
  return full.length > 0
    ? new RegExp(`(?<![\\p{L}\\p{N}])(?:${full.map(escapePattern).join('|')})(?![\\p{L}\\p{N}])`, 'gu')
    : null;
}
