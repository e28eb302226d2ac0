// Questions about which notes exist.

import { CairnError, codeOf, notFound } from '../errors.js';
import type { Properties } from '../note/properties.js';
import type { Problem } from '../problem.js';
import { foldName } from '../text/fold.js';
import { isArchived, isNotePath, type VaultPath } from '../vault/paths.js';
import type { Database, SqlValue } from './database.js';
import { LinkGraph } from './link-graph.js';
import { joinTarget } from './link-keys.js';

export interface NoteSummary {
  path: VaultPath;
  title: string;
  type: string;
  /** The frontmatter's `id`. */
  id: string | null;
}

export interface Filter {
  field: 'tag' | 'type' | 'room' | 'folder' | 'path' | 'after' | 'before';
  value: string;
  negated?: boolean;
}

/** A test of the `notes` table, and the values for its placeholders. */
export interface Condition {
  sql: string;
  values: SqlValue[];
}

/** The bounds of everything under `key/`: `0` is the character after `/`. */
const under = (key: string): string[] => [`${key}/`, `${key}0`];

const CONDITIONS: Record<Filter['field'], (key: string) => Condition> = {
  tag: (written) => {
    const key = written.replace(/^#|\/$/g, '');
    const sql = 'notes.file IN (SELECT file FROM tags WHERE key = ? OR (key > ? AND key < ?))';
    return { sql, values: [key, ...under(key)] };
  },
  type: (key) => ({ sql: 'type_key = ?', values: [key] }),
  room: (key) => ({ sql: 'room_key IS ?', values: [key] }),
  folder: (written) => {
    const key = joinTarget('', written);
    return key === '' ? { sql: '1', values: [] } : { sql: 'path_key > ? AND path_key < ?', values: under(key) };
  },
  path: (key) => ({ sql: `instr('/' || path_key, ?) > 0`, values: [key.replace(/^\.\//, '/')] }),
  after: (day) => ({ sql: 'day >= ?', values: [day] }),
  before: (day) => ({ sql: 'day < ?', values: [day] }),
};

/** A note has one type and one room, so several of those mean any of them. All other filters must hold. */
export function filterCondition(filters: readonly Filter[]): Condition {
  const groups = new Map<unknown, Condition[]>();
  for (const filter of filters) {
    const { sql, values } = CONDITIONS[filter.field](foldName(filter.value));
    const group = !filter.negated && (filter.field === 'type' || filter.field === 'room') ? filter.field : filter;
    groups.set(group, [...(groups.get(group) ?? []), { sql: `${filter.negated ? 'NOT ' : ''}(${sql})`, values }]);
  }
  const all = [...groups.values()];
  return {
    sql: all.map((any) => `(${any.map((condition) => condition.sql).join(' OR ')})`).join(' AND ') || '1',
    values: all.flat().flatMap((condition) => condition.values),
  };
}

export function allOf(conditions: readonly Condition[]): Condition {
  return { sql: conditions.map(({ sql }) => sql).join(' AND '), values: conditions.flatMap(({ values }) => values) };
}

/** The filters for those options that were given. */
export function givenFilters(options: Partial<Record<Filter['field'], string>>): Filter[] {
  return Object.entries(options).flatMap(([field, value]) => (value === undefined ? [] : [{ field, value } as Filter]));
}

export function selectNotes(db: Database, filters: readonly Filter[] = []): NoteSummary[] {
  const { sql, values } = filterCondition(filters);
  return db.all(`SELECT path, title, type, id FROM notes WHERE ${sql} ORDER BY path`, ...values);
}

export function countNotes(db: Database): number {
  return db.column<number>('SELECT count(*) FROM notes')[0] ?? 0;
}

export function storedProblems(db: Database): Problem[] {
  return db.all('SELECT path, line, rule, severity, message FROM problems JOIN files ON id = file ORDER BY path, line');
}

/** The note that a person means by a path, a name, an alias, a title or an id. A live note comes before an archived one. */
export const findNote = (db: Database, reference: string, room?: string): VaultPath =>
  findAmong(db, reference, { room });

/** A conversation comes before any namesake, such as a locus that was made from it. */
export function findConversation(db: Database, reference: string): VaultPath {
  try {
    return findAmong(db, reference, { type: 'conversation' });
  } catch (error) {
    if (codeOf(error) !== 'not-found') throw error;
    return findNote(db, reference);
  }
}

function findAmong(db: Database, reference: string, filters: { room?: string; type?: string }): VaultPath {
  const { sql, values } = filterCondition(givenFilters(filters));
  const isOpen = (path: VaultPath): boolean =>
    isNotePath(path) &&
    ((filters.room ?? filters.type) === undefined ||
      Boolean(db.first(`SELECT 1 FROM notes WHERE path = ? AND ${sql}`, path, ...values)));
  const graph = new LinkGraph(db);
  const name = reference.replace(/^\[\[(.*)\]\]$/, '$1');
  const exact = graph.atPath(joinTarget('', name));
  if (exact && isOpen(exact)) return exact;
  const named = graph.candidates(name, isOpen);
  const all =
    named.length > 0
      ? named
      : db.column<VaultPath>('SELECT path FROM notes WHERE id = ? ORDER BY path', name).filter(isOpen);
  const found = all.every(isArchived) ? all : all.filter((path) => !isArchived(path));
  const [only, other] = found;
  if (only === undefined) {
    throw notFound(`No note is called "${reference}".`, {
      person: 'Look for it with `cairn search`.',
      agent: 'Look for it with the search tool.',
    });
  }
  if (other === undefined) return only;
  const examples = found.slice(0, 5).join(', ');
  throw new CairnError('ambiguous', `${found.length} notes are called "${reference}". Give one's path: ${examples}`);
}

/** The tags and the frontmatter of a row of `notes`, as JSON. */
export const TAGS_JSON = '(SELECT json_group_array(name) FROM tags WHERE tags.file = notes.file)';
export const PROPERTIES_JSON = `coalesce((SELECT json FROM properties WHERE properties.file = notes.file), '{}')`;

export interface Entry extends NoteSummary {
  file: number;
  room: string | null;
  day: string;
  summary: string;
  tags: string[];
  properties: Properties;
}

/** The notes that meet a condition, with their frontmatter, newest first. */
export function selectEntries(db: Database, { sql, values }: Condition, limit = -1): Entry[] {
  const rows = db.all<Omit<Entry, 'tags' | 'properties'> & { tags: string; properties: string }>(
    `SELECT file, path, title, type, id, room, day, summary, ${TAGS_JSON} AS tags, ${PROPERTIES_JSON} AS properties
     FROM notes WHERE ${sql} ORDER BY day DESC, path LIMIT ?`,
    ...values,
    limit,
  );
  return rows.map((row) => ({ ...row, tags: JSON.parse(row.tags), properties: JSON.parse(row.properties) }));
}

export function liveOfType(...types: string[]): Condition {
  return { sql: `NOT archived AND type_key IN (${types.map(() => '?').join(', ')})`, values: types };
}

/** The `+` keeps SQLite from driving a full-text search by this list. */
export function amongFiles(files: readonly number[]): Condition {
  return { sql: '+file IN (SELECT value FROM json_each(?))', values: [JSON.stringify(files)] };
}
