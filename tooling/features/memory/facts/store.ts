import { CairnError, codeOf, notFound } from '../../../core/errors.js';
import { type Condition, PROPERTIES_JSON, TAGS_JSON } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { LinkGraph } from '../../../core/index/link-graph.js';
import { factKey, isPersonsWord } from '../../../core/note/fact.js';
import { asDay, asName, asNames, asTexts } from '../../../core/note/fields.js';
import type { Properties } from '../../../core/note/properties.js';
import { today } from '../../../core/text/dates.js';
import { foldName, UNSPACED_LETTER } from '../../../core/text/fold.js';
import { clip, escapePattern } from '../../../core/text/lines.js';
import { type DiskPath, isArchived, type VaultPath } from '../../../core/vault/paths.js';
import { readUsage } from '../../../core/vault/usage.js';
import { projectKeysOf } from '../projects/belonging.js';
import { strengthOf } from './strength.js';

export interface Fact {
  path: string;
  text: string;
  category: string;
  tags: string[];
  /** Empty for a fact that holds everywhere. */
  projects: string[];
  room: string | null;
  sources: string[];
  /** The person said it themselves. Any other fact is an agent's note, or of unknown origin. */
  isPersons: boolean;
  pinned: boolean;
  /** The first day on which it was believed, and the first on which it no longer was. */
  created: string;
  until: string | null;
  /** The path of the fact that took its place. */
  supersededBy: string | null;
  strength: number;
  /** On how many days this device has used it, and the last of them. */
  uses: number;
  lastUsed: string | null;
}

export interface StoredFact extends Fact {
  path: VaultPath;
  file: number;
  key: string;
  /** It is a note of type `decision`, and no fact. */
  isNote?: boolean;
  /** See `projectKeysOf`. */
  projectKeys: string[];
  properties: Properties;
}

export const DEFAULT_CATEGORY = 'general';

type Row = [
  file: number,
  path: VaultPath,
  key: string,
  text: string,
  room: string | null,
  day: string,
  changed: string,
  tags: string[],
  properties: Properties,
];

/** Facts that meet a condition on `facts` and `notes`, oldest first. */
export function selectFacts(
  db: Database,
  root: DiskPath,
  condition: Condition = { sql: '1', values: [] },
): StoredFact[] {
  return selectFrom(db, root, 'facts CROSS JOIN notes USING (file)', condition);
}

/** Notes of type `decision`, in the shape of facts, oldest first. */
export function selectDecisions(db: Database, root: DiskPath): StoredFact[] {
  const source = `(SELECT *, '' AS key, title || char(10) || summary AS text FROM notes WHERE type_key = 'decision') AS notes`;
  return selectFrom(db, root, source, { sql: '1', values: [] }).map((decision) => {
    const [title = '', summary = ''] = decision.text.split(/\n(.*)/s);
    const repeatsTitle = summary.replaceAll('\\', '').toLowerCase().includes(title.replace(/…$/, '').toLowerCase());
    const text = repeatsTitle ? summary : decision.text.trim();
    const isRetired = /^(?:superseded|rejected|deprecated)/i.test(String(decision.properties.status));
    const until = decision.until ?? (isRetired ? decision.created : null);
    return { ...decision, text, key: factKey(text), category: 'decision', isNote: true, until };
  });
}

function selectFrom(db: Database, root: DiskPath, source: string, { sql, values }: Condition): StoredFact[] {
  const [json = '[]'] = db.column<string>(
    `SELECT json_group_array(json_array(file, path, key, text, room, day, changed, json(${TAGS_JSON}), json(${PROPERTIES_JSON})))
     FROM ${source} WHERE ${sql}`,
    ...values,
  );
  const rows: Row[] = JSON.parse(json);
  const usage = rows.length > 0 ? readUsage(root) : undefined;
  const facts = rows.map(([file, path, key, text, room, created, changed, tags, properties]): StoredFact => {
    const pinned = /^(?:true|yes)$/i.test(String(properties.pinned));
    const used = usage?.get(path);
    return {
      path,
      text,
      category: foldName(asName(properties.category) ?? DEFAULT_CATEGORY),
      tags,
      projects: asNames([properties.project].flat()),
      room,
      sources: asTexts(properties.source),
      isPersons: isPersonsWord(properties),
      pinned,
      created,
      until: asDay(properties.until) ?? (isArchived(path) ? changed.slice(0, 10) : null),
      supersededBy: null,
      strength: strengthOf(created, pinned || isPersonsWord(properties), used),
      uses: used?.days ?? 0,
      lastUsed: used?.days ? used.last : null,
      file,
      key,
      projectKeys: projectKeysOf(properties),
      properties,
    };
  });
  linkSuccessors(db, facts);
  return facts.sort((a, b) => (`${a.created} ${a.path}` < `${b.created} ${b.path}` ? -1 : 1));
}

/** A `supersedes` link ends the older fact, also when it was written by hand and that fact is not archived. */
function linkSuccessors(db: Database, facts: readonly StoredFact[]): void {
  const graph = new LinkGraph(db);
  const byPath = new Map(facts.map((fact) => [fact.path, fact]));
  for (const fact of facts) {
    for (const target of asNames([fact.properties.supersedes].flat())) {
      const older = byPath.get(graph.resolve(fact.path, { kind: 'wiki', target }) as VaultPath);
      if (!older || older === fact) continue;
      older.supersededBy = fact.path;
      older.until ??= fact.created;
    }
  }
}

/** What is believed now. A fact from a device that is already in tomorrow counts. */
export function believedFacts(db: Database, root: DiskPath): StoredFact[] {
  return selectFacts(db, root, { sql: 'NOT archived', values: [] }).filter(isBelieved);
}

const isBelieved = ({ until, supersededBy, path }: StoredFact): boolean =>
  supersededBy === null && !isArchived(path) && (until === null || until > today());

/** The facts and the decisions that hold now. */
export function believedStatements(db: Database, root: DiskPath): StoredFact[] {
  return [...believedFacts(db, root), ...selectDecisions(db, root).filter(isBelieved)];
}

/** The day on which it was first said, or on which the person last went back to it. */
export const lastSaid = ({ created, properties }: StoredFact): string => asDay(properties.restated) ?? created;

/** With no room, every fact passes. */
export function isIn(room: string | undefined): (fact: Fact) => boolean {
  return (fact) => room === undefined || foldName(fact.room ?? '') === foldName(room);
}

/** Such a fact is given to every agent, and so never counts as unused. */
export function isAboutPerson({ category }: Fact): boolean {
  return category === 'profile' || category === 'preference';
}

/** A decision is meant only when no fact is, so that words that found one fact before still find it. */
export function findStatement(statements: readonly StoredFact[], reference: string): StoredFact {
  const facts = statements.filter(({ isNote }) => !isNote);
  try {
    return findFact(facts, reference);
  } catch (error) {
    if (codeOf(error) !== 'not-found') throw error;
    return findFact(statements, reference);
  }
}

/** The one of `facts` that a person means by a path, the end of its name, its text, or words from its text. */
function findFact(facts: readonly StoredFact[], reference: string): StoredFact {
  const name = foldName(reference.replace(/^\[\[|\]\]$/g, '').replace(/\.md$/, ''));
  const key = factKey(reference);
  const letter = `(?!${UNSPACED_LETTER})[\\p{L}\\p{N}]`;
  const words = new RegExp(`(?<!${letter})${escapePattern(foldName(reference))}(?!${letter})`, 'u');
  const tests: ((fact: StoredFact) => boolean)[] = [
    ({ path }) =>
      `/${foldName(path)}`.endsWith(`/${name}.md`) || (/^[\da-f]{8}$/.test(name) && path.endsWith(`-${name}.md`)),
    (fact) => fact.key === key,
    ({ text }) => words.test(foldName(text)),
  ];
  const [only, ...others] = tests.map((test) => facts.filter(test)).find((found) => found.length > 0) ?? [];
  if (!only)
    throw notFound(`No current fact matches "${reference}".`, {
      person: '`cairn facts` lists them.',
      agent: 'The facts tool lists them.',
    });
  if (others.length === 0) return only;
  const examples = [only, ...others].slice(0, 5).map(({ path, text }) => `  ${path}: ${clip(text, 80)}`);
  throw new CairnError(
    'ambiguous',
    [`${others.length + 1} facts match "${reference}". Give one's path:`, ...examples].join('\n'),
  );
}
