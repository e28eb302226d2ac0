// Runs a plan. Each step takes the notes of the step before, and gives notes.

import { CairnError } from '../../../core/errors.js';
import { fieldsOf } from '../../../core/guards.js';
import { amongFiles, type Entry, selectEntries } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { LinkGraph } from '../../../core/index/link-graph.js';
import { asNames, asTexts } from '../../../core/note/fields.js';
import { addDays, today } from '../../../core/text/dates.js';
import { foldName } from '../../../core/text/fold.js';
import { type Asked, ask, matchingNotes } from '../index.js';
import type { Arguments, Step } from './definition.js';

type Action = (db: Database, notes: Entry[] | null) => Entry[];

/** Of a search with words. Filters alone select every match. */
const MAX_RANKED = 200;

const fill = (text: string, values: Arguments): string =>
  text.replace(/\$([a-z]\w*)/gi, (_, name) => values[name] ?? '');

/** A value is only ever words, or the value of a filter: it cannot add a filter, a quote or an exclusion. */
function fillSearch(text: string, values: Arguments): string {
  return text.replace(/"[^"]*"|[^\s"]+/g, (part) => {
    if (!/\$[a-z]/i.test(part)) return part;
    const [, operator = '', rest = ''] = /^(-?(?:[a-z]+:)?)(.*)$/is.exec(part) ?? [];
    const filled = fill(rest, values)
      .replace(/["“”„]/g, ' ')
      .trim();
    if (operator !== '' || part.startsWith('"')) return `${operator}"${filled}"`;
    return filled.replace(/(?<=^|\s)-+|(?<=\b(?:tag|type|room|path|after|before)):/gi, ' ');
  });
}

/** A property's values in comparable form. `Ada <ada@example.com>` is its address too. */
function valuesOf(note: Entry, key: string): string[] {
  const own: Record<string, unknown> = {
    title: note.title,
    type: note.type,
    room: note.room,
    tags: note.tags,
    path: note.path,
  };
  const value = note.properties[key.toLowerCase()] ?? (Object.hasOwn(own, key) ? own[key] : undefined);
  return asNames([value].flat())
    .flatMap((name) => [name, ...(/<([^<>\s]+)>$/.exec(name)?.slice(1) ?? [])])
    .map(foldName);
}

function wholeNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new CairnError('usage', `Expected a whole number, not "${text}".`);
}

function searching(db: Database, asked: Asked, among: Entry[] | null): Entry[] {
  // A saved query holds its own words, and so would always find itself.
  const within = among ? amongFiles(among.map(({ file }) => file)) : { sql: `type_key != 'query'`, values: [] };
  return matchingNotes(db, asked, { limit: MAX_RANKED, within });
}

function following(db: Database, notes: readonly Entry[], direction: 'links' | 'backlinks'): Entry[] {
  const graph = new LinkGraph(db);
  const paths = notes.flatMap(({ path }) =>
    direction === 'backlinks'
      ? graph.backlinks(path)
      : graph.linksFrom(path).flatMap((link) => graph.resolve(path, link) ?? []),
  );
  return selectEntries(db, {
    sql: 'NOT archived AND path IN (SELECT value FROM json_each(?))',
    values: [JSON.stringify(paths)],
  });
}

const ORDERS: Record<NonNullable<Step['sort']>, (a: Entry, b: Entry) => number> = {
  newest: (a, b) => b.day.localeCompare(a.day),
  oldest: (a, b) => a.day.localeCompare(b.day),
  title: (a, b) => a.title.localeCompare(b.title),
};

async function prepareStep(
  { search, follow, join, where, days, sort, limit }: Step,
  values: Arguments,
): Promise<Action> {
  if (search !== undefined) {
    const asked = await ask(fillSearch(search, values));
    return (db, notes) => searching(db, asked, notes);
  }
  if (join) {
    const asked = await ask(fillSearch(join.with, values));
    return (db, notes) => {
      const wanted = new Set(notes?.flatMap((note) => valuesOf(note, join.equals)));
      return searching(db, asked, null).flatMap((note) => {
        const shared = valuesOf(note, join.on).filter((value) => wanted.has(value));
        // A thread of mail says when each sender wrote, in `from_dates`.
        const days = shared.flatMap((value) => asTexts(fieldsOf(note.properties[`${join.on}_dates`])[value]));
        return shared.length > 0
          ? [
              {
                ...note,
                day:
                  days
                    .filter((day) => /^\d{4}-/.test(day))
                    .sort()
                    .at(-1) ?? note.day,
              },
            ]
          : [];
      });
    };
  }
  return (db, given) => {
    const notes = given ?? [];
    if (follow) return following(db, notes, follow);
    if (sort) return notes.toSorted(ORDERS[sort]);
    if (limit !== undefined) return notes.slice(0, wholeNumber(fill(limit, values)));
    if (days !== undefined) {
      const first = addDays(today(), -Math.min(wholeNumber(fill(days, values)), 100_000));
      return notes.filter(({ day }) => day >= first);
    }
    const tests = Object.entries(where ?? {}).map(([key, value]) => [key, foldName(fill(value, values))] as const);
    return notes.filter((note) => tests.every(([key, value]) => valuesOf(note, key).includes(value)));
  };
}

export async function preparePlan(plan: readonly Step[], values: Arguments): Promise<(db: Database) => Entry[]> {
  const actions = await Promise.all(plan.map((step) => prepareStep(step, values)));
  return (db) => actions.reduce<Entry[] | null>((notes, action) => action(db, notes), null) ?? [];
}
