import { stemmer } from 'stemmer';
import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { dayField } from '../../../core/fields.js';
import { composeNote } from '../../../core/note/compose.js';
import { withProperties } from '../../../core/note/edit.js';
import { factKey, factPath, MAX_FACT_CHARS } from '../../../core/note/fact.js';
import { asDay, asTags, field, uniqueNames, withTexts } from '../../../core/note/fields.js';
import { wikilink } from '../../../core/note/link.js';
import type { Properties } from '../../../core/note/properties.js';
import { defineOperation } from '../../../core/operation.js';
import { projectName } from '../../../core/project.js';
import { today } from '../../../core/text/dates.js';
import { foldName, tokenize } from '../../../core/text/fold.js';
import { isStopWord } from '../../../core/text/stop-words.js';
import { archivePath, freePath } from '../../../core/vault/archive.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import { recordUse } from '../../../core/vault/usage.js';
import { type Existing, type Writer, writing } from '../../notes/index.js';
import { retireFact } from './forget.js';
import { believedFacts, DEFAULT_CATEGORY, findFact, isIn, type StoredFact } from './store.js';

export interface Remembered {
  path: string;
  /** False when the vault already had it. */
  added: boolean;
  /** Where the facts that it replaces are now. */
  superseded?: string[];
  /** Facts with most of the same words, which it may be meant to replace. */
  similar?: { path: string; text: string }[];
}

export interface NewFact {
  text: string;
  created: string;
  category?: string;
  tags?: string[];
  sources?: string[];
  projects?: string[];
  room?: string;
  /** False takes the pin off a fact that is already known. */
  pinned?: boolean;
  supersedes?: Pick<StoredFact, 'path' | 'projects'>[];
  /** Its category counts for more than the one that a known fact has. */
  isExplicit?: boolean;
  /** For a fix: the message that it answers. */
  error?: string;
}

const line = z.string().trim().min(1).max(300).regex(/^.*$/, 'must be one line');
const SIMILARITY = 0.5;

export const remember = defineOperation(
  z.strictObject({
    text: z
      .string()
      .trim()
      .min(1, 'must not be empty')
      .max(MAX_FACT_CHARS, `must be at most ${MAX_FACT_CHARS} characters; write a note for more`)
      .describe('One statement that makes sense by itself'),
    category: line.optional().describe('Such as preference, profile, decision, architecture, pattern, gotcha or error'),
    tags: z.array(line).max(50).default([]),
    source: line.optional().describe('Where it was learnt'),
    project: line.optional().describe('The project that it holds for; leave out if it holds everywhere'),
    room: line.optional(),
    onlyRoom: z.boolean().default(false).describe('Neither see nor change a fact outside the room'),
    pinned: z.boolean().optional().describe('A pinned fact never decays'),
    supersedes: z.string().trim().min(1).optional().describe('The path of the fact that this one replaces'),
    date: dayField
      .refine((day) => day <= today(), 'must not be in the future')
      .optional()
      .describe('Since when it holds'),
  }),
  (vault, { supersedes, source, project, onlyRoom, date = today(), ...given }): Promise<Remembered> =>
    writing(vault, async (writer) => {
      await vault.index.refresh({ paths: ['facts' as VaultPath] });
      const facts = await vault.index.read(
        (db) => believedFacts(db, vault.root).filter(isIn(onlyRoom ? given.room : undefined)),
        { refresh: false },
      );
      const older = supersedes === undefined ? [] : [findFact(facts, supersedes)];
      if (older[0] && older[0].created > date)
        throw new CairnError(
          'usage',
          `${older[0].path} dates from ${older[0].created}, so a fact from ${date} cannot replace it.`,
        );
      const name = project && (projectName(project) ?? project);
      // What takes a fact's place is the same kind of thing, unless it says otherwise.
      const [model] = older;
      const fact: NewFact = {
        text: given.text,
        created: date,
        supersedes: older,
        sources: source ? [source] : [],
        isExplicit: true,
        category: given.category ?? model?.category,
        tags: given.tags.length > 0 ? given.tags : model?.tags,
        projects: name ? [name] : model?.projects,
        room: given.room ?? model?.room ?? undefined,
        pinned: given.pinned ?? (model?.pinned || undefined),
      };
      const stored = await storeFact(writer, fact, facts);
      if (!stored.added) recordUse(vault.root, [stored.path]);
      const similar = stored.added && older.length === 0 ? similarFacts(given.text, facts) : [];
      return similar.length > 0 ? { ...stored, similar } : stored;
    }),
);

/** Writes a fact, or adds what is new about it to its twin among `believed`. The new one is safe before the old ones go. */
export async function storeFact(
  writer: Writer,
  fact: NewFact,
  believed: readonly Pick<StoredFact, 'path' | 'key'>[],
): Promise<Remembered> {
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
async function supersede(
  writer: Writer,
  older: Pick<StoredFact, 'path' | 'projects'>,
  { projects = [], created: until }: NewFact,
  target: VaultPath,
): Promise<void> {
  const ended = older.projects.filter((name) => projects.map(foldName).includes(foldName(name)));
  const others = older.projects.filter((name) => !ended.includes(name));
  const existing = ended.length > 0 && others.length > 0 && writer.read(older.path);
  if (!existing) return void (await retireFact(writer, older.path, until, target));
  await writer.save(target, () =>
    withProperties(existing.text, existing.note, { project: withTexts(undefined, ended), until }),
  );
  await writer.edit(older.path, ({ text, note }) =>
    withProperties(text, note, { project: withTexts(undefined, others) }),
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
    project: withTexts(undefined, fact.projects ?? []),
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
    category: (fact.isExplicit ? categoryOf(fact) : undefined) ?? own('category') ?? categoryOf(fact),
    tags: tags.length > asTags(own('tags')).length ? tags : own('tags'),
    // What holds everywhere is not narrowed by being said in one project.
    project: own('project') && withTexts(own('project'), fact.projects ?? []),
    room: own('room') ?? fact.room,
    source: withTexts(own('source'), fact.sources ?? []),
    pinned: fact.pinned === undefined ? own('pinned') : fact.pinned || undefined,
    supersedes: withTexts(own('supersedes'), supersedes),
  };
  return Object.fromEntries(Object.entries(changes).filter(([key, value]) => value !== own(key)));
}

function similarFacts(text: string, facts: readonly StoredFact[]): NonNullable<Remembered['similar']> {
  const wordsOf = (source: string): Set<string> =>
    new Set(
      tokenize(source)
        .filter((word) => !isStopWord(word))
        .map(stemmer),
    );
  const words = wordsOf(text);
  const isSimilar = (fact: StoredFact): boolean => {
    const others = wordsOf(fact.text);
    const shared = [...others].filter((word) => words.has(word)).length;
    return shared >= 2 && shared / (words.size + others.size - shared) >= SIMILARITY;
  };
  return facts
    .filter(isSimilar)
    .slice(-3)
    .map(({ path, text: other }) => ({ path, text: other }));
}
