// Files what was learnt: facts, decisions, contacts and projects. Each is looked for before it is written.
import { inertText, messageLink } from '../../../core/conversation/markup.js';
import { sha256 } from '../../../core/hash.js';
import { type Entry, liveOfType, selectEntries } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { composeNote } from '../../../core/note/compose.js';
import { withProperties } from '../../../core/note/edit.js';
import { factKey } from '../../../core/note/fact.js';
import { asNames, field, withTexts } from '../../../core/note/fields.js';
import { withListItem } from '../../../core/note/sections.js';
import { today } from '../../../core/text/dates.js';
import { foldName } from '../../../core/text/fold.js';
import { clip, escapePattern } from '../../../core/text/lines.js';
import { safeFileName } from '../../../core/vault/names.js';
import { type DiskPath, isArchived, stemOf, type VaultPath } from '../../../core/vault/paths.js';
import type { Writer } from '../../notes/index.js';
import { believedFacts, type StoredFact, selectFacts, storeFact } from '../index.js';
import type { Chat } from './chat.js';
import type { Finding } from './findings.js';
import { type Day, describeChanges } from './journal.js';

export interface Change {
  path: string;
  kind: 'daily' | 'fact' | 'decision' | 'contact' | 'project' | 'conversation';
}

/** A fact keeps the first of its sources. Further ones would only grow it. */
const MAX_SOURCES = 5;

/** What the vault holds already. It is read once a run, and kept up as the run writes. */
export class DistillWriter {
  facts: Pick<StoredFact, 'path' | 'key' | 'created' | 'text' | 'sources' | 'projects' | 'pinned'>[];
  /** The day on which each fact was forgotten or replaced, by its key. Only a later conversation can bring it back. */
  private readonly retired = new Map<string, string>();
  private readonly decisions: Map<string, VaultPath>;
  private readonly contacts = new Map<string, VaultPath>();
  private readonly projects = new Map<string, VaultPath>();

  constructor(db: Database, root: DiskPath) {
    this.facts = believedFacts(db, root);
    for (const { key, until } of selectFacts(db, root))
      if (until !== null && until > (this.retired.get(key) ?? '')) this.retired.set(key, until);
    for (const { key } of this.facts) this.retired.delete(key);
    const all = (type: string): Entry[] =>
      selectEntries(db, { sql: 'type_key = ?', values: [type] }).sort(
        (a, b) => Number(isArchived(b.path)) - Number(isArchived(a.path)),
      );
    this.decisions = new Map(
      all('decision').flatMap(({ path, title, summary }) =>
        [title, summary].map((text) => [factKey(text), path] as const),
      ),
    );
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

  /** Returns the note that changed, if one did. */
  async file(writer: Writer, chat: Chat, finding: Finding): Promise<Change | null> {
    if (finding.kind === 'candidate') return null;
    const source = messageLink(chat.note.path, finding.message);
    const day = chat.timeOf(finding.message).day || today();
    const text = inertText(finding.text);
    const path =
      finding.kind === 'fact'
        ? await this.fileFact(writer, chat, finding, { text, day, source })
        : finding.kind === 'decision'
          ? await this.fileDecision(writer, chat, finding.text, { text, day, source })
          : await this.fileContact(
              writer,
              finding,
              `${day}: ${text}`,
              messageLink(chat.note.path, finding.message, 'source'),
            );
    return path ? { path, kind: finding.kind } : null;
  }

  /** One line for each day on which a conversation changed the project's files. */
  async logWork(writer: Writer, chat: Chat, { day, first, changed }: Day, title: string): Promise<Change | null> {
    if (!chat.project || changed.length === 0) return null;
    const path = this.pathFor(this.projects, 'projects', chat.project);
    const mark = `<!-- cairn:work ${chat.id} ${day} -->`;
    const item = `${day}: ${messageLink(chat.note.path, first, title)}. ${describeChanges(changed)} ${mark}`;
    const hasChanged =
      !isArchived(path) &&
      (await writer.save(path, (existing) => {
        const text = existing?.text ?? `# ${inertText(chat.project ?? '')}\n`;
        if (!text.includes(mark)) return withListItem(text, 'Log', item);
        const lines = text.split('\n');
        const list = /Changed `.*`(?: and [\d,]+ more files?)?\.(?= <!--)/;
        return lines
          .map((line) => (line.includes(mark) ? line.replace(list, () => describeChanges(changed)) : line))
          .join('\n');
      }));
    return hasChanged ? { path, kind: 'project' } : null;
  }

  private async fileFact(
    writer: Writer,
    chat: Chat,
    finding: Finding & { kind: 'fact' },
    { text, day, source }: Statement,
  ): Promise<string | null> {
    const key = factKey(text);
    const twin = this.facts.find((fact) => fact.key === key);
    const projects = chat.project && !finding.isGlobal ? [chat.project] : [];
    const isNewHere = projects.some((name) => twin?.projects.length && !twin.projects.includes(name));
    if (
      day <= (this.retired.get(key) ?? '') ||
      twin?.sources.includes(source) ||
      (twin && twin.sources.length >= MAX_SOURCES && !isNewHere)
    )
      return null;
    const older = this.facts.filter(
      (fact) => fact.path === finding.supersedes && fact.created <= day && !fact.pinned && fact !== twin,
    );
    const { category, error } = finding;
    const fact = {
      text,
      created: day,
      category,
      error,
      projects,
      room: chat.note.room ?? undefined,
      sources: [source],
      supersedes: older,
    };
    const path = (await storeFact(writer, fact, this.facts)).path as VaultPath;
    for (const { key: gone } of older) this.retired.set(gone, day);
    this.facts = this.facts.filter((other) => other !== twin && !older.includes(other));
    this.facts.push({
      created: day,
      pinned: false,
      ...twin,
      path,
      key,
      text,
      projects: [...(twin?.projects ?? []), ...projects],
      sources: [...(twin?.sources ?? []), source],
    });
    return path;
  }

  private async fileDecision(
    writer: Writer,
    chat: Chat,
    said: string,
    { text, day, source }: Statement,
  ): Promise<string | null> {
    const key = factKey(text);
    const title = clip(said.replace(/[.!]$/, '').replaceAll('`', ''), 70);
    const path =
      this.decisions.get(key) ??
      (`decisions/${safeFileName(title.replace(/…$/, ''))} ${sha256(key).slice(0, 4)}.md` as VaultPath);
    this.decisions.set(key, path);
    const project = chat.project ? [chat.project] : [];
    const hasChanged =
      !isArchived(path) &&
      (await writer.save(path, (existing) => {
        if (!existing)
          return composeNote(
            { title, created: day, project: project[0], room: chat.note.room ?? undefined, source },
            text,
          );
        const own = (name: string): unknown => field(existing.note.properties, name);
        const sources = [own('source') ?? []].flat().length < MAX_SOURCES ? [source] : [];
        return withProperties(existing.text, existing.note, {
          project: own('project') && withTexts(own('project'), project),
          source: withTexts(own('source'), sources),
        });
      }));
    return hasChanged ? path : null;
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

  private pathFor(notes: Map<string, VaultPath>, folder: string, name: string): VaultPath {
    const path = notes.get(foldName(name)) ?? (`${folder}/${safeFileName(name)}.md` as VaultPath);
    notes.set(foldName(name), path);
    return path;
  }
}

interface Statement {
  text: string;
  day: string;
  source: string;
}

function namePattern(names: readonly string[]): RegExp | null {
  // One word, such as Will or May, is too often not the person.
  const full = names.filter((name) => /\S \S/.test(name)).sort((a, b) => b.length - a.length);
  return full.length > 0
    ? new RegExp(`(?<![\\p{L}\\p{N}])(?:${full.map(escapePattern).join('|')})(?![\\p{L}\\p{N}])`, 'gu')
    : null;
}
