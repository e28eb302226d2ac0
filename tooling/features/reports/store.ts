import type { Profile } from '../../core/conversation/profile.js';
import { type Phase, workPhases } from '../../core/conversation/work.js';
import { type Condition, TAGS_JSON } from '../../core/index/catalog.js';
import type { Database } from '../../core/index/database.js';
import { addDays } from '../../core/text/dates.js';

export interface Session extends Profile {
  path: string;
  title: string;
  room: string | null;
  tags: string[];
  phases: Phase[];
}

interface Row {
  path: string;
  title: string;
  room: string | null;
  tags: string;
  profile: string;
}

/** The live sessions that meet a condition on `sessions` and `notes`, newest first. */
export function selectSessions(db: Database, { sql, values }: Condition, limit = -1): Session[] {
  const rows = db.all<Row>(
    `SELECT path, title, room, profile, ${TAGS_JSON} AS tags
     FROM sessions JOIN notes USING (file) WHERE NOT archived AND ${sql} ORDER BY started DESC, path LIMIT ?`,
    ...values,
    limit,
  );
  return rows.map(({ path, title, room, tags, profile: json }) => {
    const profile: Profile = JSON.parse(json);
    return { path, title, ...profile, room, tags: JSON.parse(tags), phases: workPhases(profile.events) };
  });
}

export function sessionAt(db: Database, path: string): Session | undefined {
  return selectSessions(db, { sql: 'path = ?', values: [path] })[0];
}

/** The instant at which a day starts in this device's time zone. */
export function startOfDay(day: string): string {
  return new Date(`${day}T00:00`).toISOString();
}

/** Sessions that were under way at some time from the first day to the last. */
export function during(first: string, last: string): Condition {
  return { sql: 'ended >= ? AND started < ?', values: [startOfDay(first), startOfDay(addDays(last, 1))] };
}
