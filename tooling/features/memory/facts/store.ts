import { CairnError, notFound } from '../../../core/errors.js';
import { type Condition, PROPERTIES_JSON, TAGS_JSON } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { LinkGraph } from '../../../core/index/link-graph.js';
import { factKey } from '../../../core/note/fact.js';
import { asDay, asName, asNames, asTexts } from '../../../core/note/fields.js';
import type { Properties } from '../../../core/note/properties.js';
import { today } from '../../../core/text/dates.js';
import { foldName, UNSPACED_LETTER } from '../../../core/text/fold.js';
import { clip, escapePattern } from '../../../core/text/lines.js';
import { type DiskPath, isArchived, type VaultPath } from '../../../core/vault/paths.js';
import { readUsage } from '../../../core/vault/usage.js';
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
  { sql, values }: Condition = { sql: '1', values: [] },
): StoredFact[] {
  const [json = '[]'] = db.column<string>(
    `SELECT json_group_array(json_array(file, path, key, text, room, day, changed, json(${TAGS_JSON}), json(${PROPERTIES_JSON})))
     FROM facts CROSS JOIN notes USING (file) WHERE ${sql}`,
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
      pinned,
      created,
      until: asDay(properties.until) ?? (isArchived(path) ? changed.slice(0, 10) : null),
      supersededBy: null,
      strength: strengthOf(created, pinned, used),
      uses: used?.days ?? 0,
      lastUsed: used?.last ?? null,
      file,
      key,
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
  const day = today();
  return selectFacts(db, root, { sql: 'NOT archived', values: [] }).filter(
    ({ until, supersededBy }) => supersededBy === null && (until === null || until > day),
  );
}

/** With no room, every fact passes. */
export function isIn(room: string | undefined): (fact: Fact) => boolean {
  return (fact) => room === undefined || foldName(fact.room ?? '') === foldName(room);
}

/** Such a fact is given to every agent, and so never counts as unused. */
export function isAboutPerson({ category }: Fact): boolean {
  return category === 'profile' || category === 'preference';
}

/** The one of `facts` that a person means by a path, the end of its name, its text, or words from its text. */
export function findFact(facts: readonly StoredFact[], reference: string): StoredFact {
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
