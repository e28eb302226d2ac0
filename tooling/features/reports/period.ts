import type { WorkEvent } from '../../core/conversation/work.js';
import { allOf } from '../../core/index/catalog.js';
import type { Database } from '../../core/index/database.js';
import { addDays, localDay, weekOf } from '../../core/text/dates.js';
import { during, type Session, selectSessions } from './store.js';
import { type Counted, type Rollup, rollUp, type Totals, totalsOf } from './totals.js';

export interface Digest {
  period: 'day' | 'week';
  /** `2026-03-14` or `2026-W11`. */
  name: string;
  from: string;
  to: string;
  totals: Totals;
  providers: Rollup[];
  projects: Rollup[];
  kinds: Rollup[];
  /** In time order. `started`, `activeSeconds` and `changed` cover only this period. */
  sessions: Pick<
    Session,
    | 'path'
    | 'title'
    | 'provider'
    | 'project'
    | 'relation'
    | 'kind'
    | 'summary'
    | 'started'
    | 'activeSeconds'
    | 'changed'
  >[];
}

const dayOf = (time: string): string => localDay(new Date(time));

function eventDay(event: WorkEvent, { started }: Session): string | null {
  const time = event.start ?? started;
  return time && dayOf(time);
}

/** The days, in this device's time zone, on which something was asked. */
export function activeDays(session: Session): string[] {
  return [...new Set(session.events.flatMap((event) => eventDay(event, session) ?? []))];
}

export function computeDigest(db: Database, period: Digest['period'], day: string, among = '1'): Digest {
  const week = weekOf(day);
  const [name, from, to] = period === 'day' ? [day, day, day] : [week.name, week.monday, addDays(week.monday, 6)];
  const isInside = (candidate: string | null): boolean => candidate !== null && candidate >= from && candidate <= to;
  const parts = selectSessions(db, allOf([during(from, to), { sql: among, values: [] }])).flatMap((session) => {
    const events = session.events.filter((event) => isInside(eventDay(event, session)));
    return events.length > 0 ? [partOf(session, events)] : [];
  });
  parts.sort((a, b) => (a.started ?? '').localeCompare(b.started ?? ''));
  return {
    period,
    name,
    from,
    to,
    totals: totalsOf(parts),
    providers: rollUp(parts, ({ provider }) => [provider]),
    projects: rollUp(parts, ({ project }) => [project]),
    kinds: rollUp(parts, ({ kind }) => [kind]),
    sessions: parts.map(
      ({ path, title, provider, project, relation, kind, summary, started, activeSeconds, changed }) => ({
        path,
        title,
        provider,
        project,
        relation,
        kind,
        summary,
        started,
        activeSeconds,
        changed,
      }),
    ),
  };
}

/** A session cut down to some of its events. Tokens are known only for the whole, and count where it starts. */
function partOf(session: Session, events: WorkEvent[]): Session & Counted {
  const sum = (key: 'activeSeconds' | 'toolCalls' | 'errors'): number =>
    events.reduce((total, event) => total + event[key], 0);
  return {
    ...session,
    started: events[0]?.start ?? session.started,
    activeSeconds: sum('activeSeconds'),
    prompts: Math.min(session.prompts, events.length),
    tools: [{ name: '', calls: sum('toolCalls'), errors: sum('errors') }],
    tokens: events[0] === session.events[0] ? session.tokens : null,
    changed: [...new Set(events.flatMap((event) => event.changed))],
  };
}
