// Files facts and decisions. Each is looked for before it is written, and ends what it plainly reverses.

import { sha256 } from '../../../core/hash.js';
import type { Database } from '../../../core/index/database.js';
import { composeNote } from '../../../core/note/compose.js';
import { withProperties } from '../../../core/note/edit.js';
import { factKey } from '../../../core/note/fact.js';
import { asText, field, withTexts } from '../../../core/note/fields.js';
import { foldName } from '../../../core/text/fold.js';
import { clip } from '../../../core/text/lines.js';
import { safeFileName } from '../../../core/vault/names.js';
import type { DiskPath, VaultPath } from '../../../core/vault/paths.js';
import { recordArrival } from '../../../core/vault/usage.js';
import type { Writer } from '../../notes/index.js';
import { believedStatements, type StoredFact, selectDecisions, selectFacts } from '../facts/store.js';
import { goesBack, replaces, twinOf } from '../facts/succession.js';
import { type NewFact, storeFact, supersede } from '../facts/write.js';
import { keysOf, projectProperties, withProjects } from '../projects/belonging.js';

export type Known = Pick<
  StoredFact,
  | 'path'
  | 'key'
  | 'created'
  | 'text'
  | 'sources'
  | 'projects'
  | 'projectKeys'
  | 'pinned'
  | 'isPersons'
  | 'category'
  | 'isNote'
> & { quote?: string; error?: string };

export interface NewStatement extends Omit<NewFact, 'supersedes' | 'sources'> {
  category: string;
  source: string;
  /** For a decision: its title, which makes it a note of its own. */
  title?: string;
  /** The path of a statement that a model says it corrects. */
  corrects?: string;
}

/** A statement keeps the first of its sources. Further ones would only grow it. */
const MAX_SOURCES = 5;

/** What the vault holds already. It is read once a run, and kept up as the run writes. */
export class StatementWriter {
  known: Known[];
  /** The day on which each was forgotten or replaced, by its key. Only a later conversation can bring it back. */
  private readonly retired = new Map<string, string>();

  constructor(
    db: Database,
    private readonly root: DiskPath,
  ) {
    this.known = believedStatements(db, root).map((one) => ({
      ...one,
      quote: asText(one.properties.quote) ?? undefined,
      error: asText(one.properties.error) ?? undefined,
    }));
    for (const { key, until } of [...selectFacts(db, root), ...selectDecisions(db, root)])
      if (until !== null && until > (this.retired.get(key) ?? '')) this.retired.set(key, until);
    for (const { key } of this.known) this.retired.delete(key);
  }

  /** Returns the note that changed, if one did. */
  async file(writer: Writer, { source, title, corrects, ...fact }: NewStatement): Promise<VaultPath | null> {
    const { text, created, category, isPersons = false } = fact;
    const key = factKey(text);
    const statement = {
      text,
      created,
      category,
      isPersons,
      pinned: false,
      projects: fact.projects,
      projectKeys: keysOf(fact),
    };
    const twin = twinOf(statement, this.known);
    const others = this.known.filter((other) => other !== twin);
    const isOutdated =
      created <= (this.retired.get(key) ?? '') ||
      others.some((later) => later.created > created && replaces(later, statement));
    const isRestated = twin !== undefined && !twin.sources.includes(source) && goesBack(statement, twin, others);
    if (isOutdated || (twin && !isRestated && !addsTo(twin, statement, source))) return null;

    const isCorrected = (other: Known): boolean => other.path === corrects && other.created <= created && !other.pinned;
    const older = others.filter((other) => isCorrected(other) || replaces(statement, other));
    const isNote = twin ? twin.isNote : title !== undefined;
    const path = isNote
      ? await this.writeDecision(
          writer,
          twin?.path ?? decisionPath(title ?? text, key),
          { ...fact, source, title },
          older,
        )
      : ((await storeFact(writer, { ...fact, isRestated, sources: [source], supersedes: older }, twin ? [twin] : []))
          .path as VaultPath);
    if (!writer.dryRun) recordArrival(this.root, path);

    const ended = [...statement.projectKeys, ...(fact.projects ?? []).map(foldName)];
    const remaining = older.flatMap((old) => {
      const projectKeys = old.projectKeys.filter((one) => !ended.includes(one));
      const staysElsewhere = projectKeys.length > 0 && projectKeys.length < old.projectKeys.length;
      if (!staysElsewhere) this.retired.set(old.key, created);
      return staysElsewhere ? [{ ...old, projectKeys }] : [];
    });
    const isEverywhere = twin?.projectKeys.length === 0;
    const projects = isEverywhere ? [] : [...(twin?.projects ?? []), ...(fact.projects ?? [])];
    const projectKeys = isEverywhere ? [] : [...new Set([...(twin?.projectKeys ?? []), ...statement.projectKeys])];
    const sources = [...(twin?.sources ?? []), source];
    const filed = { ...statement, ...twin, path, key, isNote, projects, projectKeys, sources, error: fact.error };
    this.known = [
      ...others.filter((other) => !older.includes(other)),
      ...remaining,
      { ...filed, isPersons: isPersons || filed.isPersons },
    ];
    return path;
  }

  /** Makes an agent's note the person's word, now that its quotation has been found in `source`. */
  async confirm(writer: Writer, note: Known, source: string): Promise<VaultPath> {
    await writer.edit(note.path, ({ text, note: parsed }) =>
      withProperties(text, parsed, {
        said_by: 'person',
        source: withTexts(field(parsed.properties, 'source'), [source]),
      }),
    );
    Object.assign(note, { isPersons: true, sources: [...note.sources, source] });
    for (const old of this.known.filter((other) => other !== note && replaces(note, other))) {
      await supersede(writer, old, { projects: note.projects, projectIds: note.projectKeys, created: note.created });
      this.known = this.known.filter((other) => other !== old);
      this.retired.set(old.key, note.created);
    }
    return note.path;
  }

  private async writeDecision(
    writer: Writer,
    path: VaultPath,
    decision: NewStatement,
    older: Known[],
  ): Promise<VaultPath> {
    const { title, text, created, room, source, quote, isPersons } = decision;
    const saidBy = isPersons ? { said_by: 'person' } : {};
    for (const old of older) await writer.requireUnlocked(old.path);
    await writer.save(path, (existing) => {
      if (!existing)
        return composeNote({ title, created, ...projectProperties(decision), ...saidBy, quote, room, source }, text);
      const { properties } = existing.note;
      const sources = field(properties, 'source');
      return withProperties(existing.text, existing.note, {
        ...withProjects(properties, decision),
        ...saidBy,
        source: withTexts(sources, [sources ?? []].flat().length < MAX_SOURCES ? [source] : []),
      });
    });
    for (const old of older) await supersede(writer, old, decision);
    return path;
  }
}

function addsTo(
  twin: Known,
  { projectKeys, isPersons }: Pick<Known, 'projectKeys' | 'isPersons'>,
  source: string,
): boolean {
  const isNewHere = twin.projectKeys.length > 0 && projectKeys.some((key) => !twin.projectKeys.includes(key));
  const hasRoomForSource = twin.sources.length < MAX_SOURCES;
  return !twin.sources.includes(source) && (hasRoomForSource || isNewHere || (isPersons && !twin.isPersons));
}

export const decisionTitle = (said: string): string => clip(said.replace(/[.!]$/, '').replaceAll('`', ''), 70);

const decisionPath = (title: string, key: string): VaultPath =>
  `decisions/${safeFileName(title.replace(/…$/, ''))} ${sha256(key).slice(0, 4)}.md` as VaultPath;
