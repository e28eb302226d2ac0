// Writes a fact, and retires what it replaces.

import { composeNote } from '../../../core/note/compose.js';
import { withProperties } from '../../../core/note/edit.js';
import { factKey, factPath, isPersonsWord } from '../../../core/note/fact.js';
import { asDay, asTags, field, uniqueNames, withTexts } from '../../../core/note/fields.js';
import { wikilink } from '../../../core/note/link.js';
import type { Properties } from '../../../core/note/properties.js';
import { foldName } from '../../../core/text/fold.js';
import { archivePath, freePath } from '../../../core/vault/archive.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import type { Existing, Writer } from '../../notes/index.js';
import { projectProperties, withProjects } from '../projects/belonging.js';
import { DEFAULT_CATEGORY, type StoredFact } from './store.js';

export interface Stored {
  path: string;
  /** False when the vault already had it. */
  added: boolean;
  /** Where the facts that it replaces are now. */
  superseded?: string[];
}

export interface NewFact {
  text: string;
  created: string;
  category?: string;
  tags?: string[];
  sources?: string[];
  projects?: string[];
  /** The ids of those projects, where any of them has one. */
  projectIds?: string[];
  /** The person said it. */
  isPersons?: boolean;
  /** They go back to a known fact, which from this day counts as the later. */
  isRestated?: boolean;
  /** Their words, as an agent or a model gave them. */
  quote?: string;
  /** A known fact that holds for some projects comes to hold everywhere. */
  widens?: boolean;
  room?: string;
  /** False takes the pin off a fact that is already known. */
  pinned?: boolean;
  supersedes?: Pick<StoredFact, 'path' | 'projects' | 'projectKeys'>[];
  /** Its category counts for more than the one that a known fact has. */
  isExplicit?: boolean;
  /** For a fix: the message that it answers. */
  error?: string;
}

/** Writes a fact, or adds what is new about it to its twin among `believed`. The new one is safe before the old ones go. */
export async function storeFact(
  writer: Writer,
  fact: NewFact,
  believed: readonly Pick<StoredFact, 'path' | 'key'>[],
): Promise<Stored> {
  const { root } = writer.vault;
  const text = fact.text
    .replace(/\r\n?/g, '\n')
    .replace(/[^\P{Cc}\n\t]/gu, ' ')
    .normalize();
  const key = factKey(text);
  const twin = believed.find((other) => other.key === key)?.path;
  // The name is taken by another text when a fact has been edited.
  const path = twin ?? freePath(root, factPath(text));
  const retiring = (fact.supersedes ?? []).filter((older) => older.path !== path);
  const targets = retiring.map((older) => archivePath(root, older.path));
  // A locked fact must refuse before anything is written.
  for (const older of retiring) await writer.requireUnlocked(older.path);
  const links = targets.map((target) => wikilink(target));
  await writer.save(path, (existing) =>
    existing
      ? withProperties(existing.text, existing.note, additions(existing, fact, links))
      : newFactText(text, fact, links),
  );
  for (const [at, older] of retiring.entries()) await supersede(writer, older, fact, targets[at] as VaultPath);
  return { path, added: twin === undefined, ...(targets.length > 0 && { superseded: targets }) };
}

/** A fact that also holds for other projects stays for those, and a copy records what has ended. */
export async function supersede(
  writer: Writer,
  older: Pick<StoredFact, 'path' | 'projects' | 'projectKeys'>,
  newer: Pick<NewFact, 'projects' | 'projectIds' | 'created'>,
  target: VaultPath = archivePath(writer.vault.root, older.path),
): Promise<void> {
  const { projects = [], projectIds = [], created: until } = newer;
  const ending = new Set([...projects, ...projectIds].map(foldName));
  const hasEnded = (key: string): boolean => ending.has(foldName(key));
  const others = older.projectKeys.filter((key) => !hasEnded(key));
  const existing = others.length > 0 && others.length < older.projectKeys.length && writer.read(older.path);
  if (!existing) return void (await retireFact(writer, older.path, until, target));
  const part = (isIn: (key: string) => boolean): Properties => {
    // Two repositories may share the one name.
    const names = older.projects.filter(isIn);
    return projectProperties({
      projects: names.length > 0 ? names : older.projects.slice(0, 1),
      projectIds: older.projectKeys.filter(isIn),
    });
  };
  await writer.protect(older.path, target, true);
  await writer.save(target, () => withProperties(existing.text, existing.note, { ...part(hasEnded), until }));
  await writer.edit(older.path, ({ text, note }) =>
    withProperties(
      text,
      note,
      part((key) => !hasEnded(key)),
    ),
  );
}

function categoryOf({ category }: NewFact): string | undefined {
  return category?.toLowerCase() === DEFAULT_CATEGORY ? undefined : category?.toLowerCase();
}

function newFactText(text: string, fact: NewFact, supersedes: string[]): string {
  const tags = uniqueNames(asTags(fact.tags));
  const properties = {
    created: fact.created,
    category: categoryOf(fact),
    tags: tags.length > 0 ? tags : undefined,
    ...projectProperties(fact),
    said_by: fact.isPersons ? 'person' : undefined,
    quote: fact.quote,
    room: fact.room,
    source: withTexts(undefined, fact.sources ?? []),
    error: fact.error,
    pinned: fact.pinned || undefined,
    supersedes: withTexts(undefined, supersedes),
  };
  return composeNote(properties, text);
}

/** Only the keys that change. */
function additions({ note }: Existing, fact: NewFact, supersedes: string[]): Properties {
  const own = (key: string): unknown => field(note.properties, key);
  const tags = uniqueNames([...asTags(own('tags')), ...asTags(fact.tags)]);
  const changes = {
    created: fact.created < (asDay(own('created')) ?? '') ? fact.created : own('created'),
    restated: fact.isRestated && fact.created > (asDay(own('restated')) ?? '') ? fact.created : own('restated'),
    category: (fact.isExplicit ? categoryOf(fact) : undefined) ?? own('category') ?? categoryOf(fact),
    tags: tags.length > asTags(own('tags')).length ? tags : own('tags'),
    ...(fact.widens ? { project: undefined, project_id: undefined } : withProjects(note.properties, fact)),
    said_by: fact.isPersons ? 'person' : own('said_by'),
    quote: own('quote') ?? (isPersonsWord(note.properties) ? undefined : fact.quote),
    room: own('room') ?? fact.room,
    source: withTexts(own('source'), fact.sources ?? []),
    pinned: fact.pinned === undefined ? own('pinned') : fact.pinned || undefined,
    supersedes: withTexts(own('supersedes'), supersedes),
  };
  return Object.fromEntries(Object.entries(changes).filter(([key, value]) => value !== own(key)));
}

/** Archives a fact, with the day from which it no longer holds. The move comes first: it alone ends the belief. */
export async function retireFact(writer: Writer, path: VaultPath, until: string, to?: VaultPath): Promise<VaultPath> {
  const existing = writer.read(path);
  const text = existing && withProperties(existing.text, existing.note, { until });
  const archived = await writer.archive(path, to);
  if (text) await writer.edit(archived, () => text);
  return archived;
}
