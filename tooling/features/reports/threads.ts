import { DAY_MS } from '../../core/clock.js';
import { conversationKey, type Relation } from '../../core/conversation/model.js';
import { millisecondsBetween } from '../../core/conversation/work.js';
import type { Database } from '../../core/index/database.js';

export interface ThreadMember {
  path: string;
  title: string;
  provider: string;
  started: string | null;
  /** How it joined: by its source's own word, or as `related`. Null for the first. */
  relation: Relation | 'related' | null;
}

interface Row extends ThreadMember {
  id: string;
  parent: string | null;
  project: string | null;
  ended: string | null;
  changed: string;
}

/** Sessions that change the same file of a project within this time are one piece of work. */
const RELATED_MS = DAY_MS;

/** Every group of two or more sessions that belong together, each in time order. */
export function findThreads(db: Database, among = '1'): ThreadMember[][] {
  const rows = db.all<Row>(
    `SELECT path, title, provider, sessions.id, parent, relation, project, started, ended, sessions.changed
     FROM sessions JOIN notes USING (file) WHERE NOT archived AND ${among} ORDER BY started, relation IS NOT NULL, path`,
  );
  const groups = new Map<Row, Row[]>(rows.map((row) => [row, [row]]));
  const join = (a: Row, b: Row): void => {
    const [small = [], large = []] = [groups.get(a) ?? [], groups.get(b) ?? []].sort((x, y) => x.length - y.length);
    for (const row of small === large ? [] : small) {
      large.push(row);
      groups.set(row, large);
    }
  };

  const byKey = new Map(rows.map((row) => [conversationKey(row), row]));
  const lastToChange = new Map<string, Row>();
  for (const row of rows) {
    const parent =
      row.parent === null ? undefined : byKey.get(conversationKey({ provider: row.provider, id: row.parent }));
    if (parent) join(parent, row);
    for (const file of row.project && row.started ? (JSON.parse(row.changed) as string[]) : []) {
      const earlier = lastToChange.get(`${row.project}\0${file}`);
      if (earlier && millisecondsBetween(earlier.ended, row.started) < RELATED_MS) join(earlier, row);
      lastToChange.set(`${row.project}\0${file}`, row);
    }
  }

  const order = new Map(rows.map((row, at) => [row, at]));
  return [...new Set(groups.values())]
    .filter((group) => group.length > 1)
    .map((group) =>
      group
        .sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0))
        .map(({ path, title, provider, started, relation }, at) => ({
          path,
          title,
          provider,
          started,
          relation: relation ?? (at > 0 ? 'related' : null),
        })),
    );
}
