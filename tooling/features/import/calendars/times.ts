// When an event happens. ical.js parses and steps through rules; zones are applied here, so that a file needs no VTIMEZONE for a known one.

import ICAL from 'ical.js';
import { DAY_MS } from '../../../core/clock.js';
import { fieldsOf } from '../../../core/guards.js';
import { instantOf, isZone } from '../../../core/text/zones.js';
import { withinTime } from '../../../core/time-limit.js';

/** A property in jCal (RFC 7265). */
export type Property = [
  name: string,
  parameters: Record<string, string | undefined>,
  type: string,
  ...values: unknown[],
];

export interface Moment {
  /** What the clocks of its zone show, as if that were UTC. */
  wall: number;
  isDay: boolean;
  /** Undefined for a floating time. */
  zone?: string;
}

const MAX_STEPS = 20_000;
const FEW = 50;

export class Calendar {
  private readonly own = new Map<string, ICAL.Timezone>();

  /** `definitions` are the file's VTIMEZONE blocks, by their TZID. */
  constructor(private readonly definitions: Record<string, string>) {}

  momentOf(value: unknown, zone?: string): Moment {
    const [, day, clock, utc] =
      /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d:\d\d)(Z)?|T::)?$/.exec(String(Array.isArray(value) ? value[0] : value)) ?? [];
    const wall = Date.parse(`${day}T${clock ?? '00:00:00'}Z`);
    if (Number.isNaN(wall) || !new Date(wall).toISOString().startsWith(day ?? ''))
      throw new Error('one of its dates is not valid');
    return { wall, isDay: !clock, zone: utc ? 'UTC' : clock && zone };
  }

  momentsOf([, { tzid }, , ...values]: Property): Moment[] {
    return values.map((value) => this.momentOf(value, tzid));
  }

  /** Null when its zone is not known. */
  instantOf({ wall, zone }: Moment): number | null {
    if (!zone) return null;
    // Some programs put a prefix before the usual name.
    const known = [zone, /\w+\/[\w+-]+$/.exec(zone)?.[0] ?? ''].find((name) => /\/|^UTC$/.test(name) && isZone(name));
    if (known || !Object.hasOwn(this.definitions, zone)) return known ? instantOf(wall, known) : null;
    const rules = this.own.get(zone) ?? new ICAL.Timezone(new ICAL.Component(ICAL.parse(this.definitions[zone] ?? '')));
    this.own.set(zone, rules);
    return wall - 1000 * withinTime('Its time zone', () => rules.utcOffset(floating({ wall, isDay: false })));
  }

  /** Equal for the same moment, in whatever zone it is written. */
  keyOf(moment: Moment): number {
    return this.instantOf(moment) ?? moment.wall;
  }

  /** Days go by the calendar, and hours by the time that passes. */
  later(start: Moment, duration: ICAL.Duration): Moment {
    const day = { ...start, wall: start.wall + (duration.weeks * 7 + duration.days) * DAY_MS };
    const end = { ...start, wall: start.wall + 1000 * duration.toSeconds() };
    return { ...end, wall: 2 * end.wall - day.wall - (this.keyOf(end) - this.keyOf(day)) };
  }

  iso(moment: Moment): string {
    const local = new Date(moment.wall).toISOString().slice(0, moment.isDay ? 10 : 19);
    const instant = this.instantOf(moment);
    if (instant === null) return local;
    const offset = moment.wall - instant;
    return offset === 0
      ? `${local}Z`
      : `${local}${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
  }

  /** Those up to `horizon`. A rule repeats by the clocks of its zone, whatever they do in between. */
  occurrences(start: Moment, properties: readonly Property[], horizon: number): { moments: Moment[]; goesOn: boolean } {
    const all = (name: string): Property[] => properties.filter(([key]) => key === name);
    const moments = [start, ...all('rdate').flatMap((property) => this.momentsOf(property))];
    let goesOn = false;
    for (const [, , , data] of all('rrule')) {
      const { until, ...rule } = fieldsOf(data);
      // ical.js gets these wrong, so only the rule is shown.
      if (rule.byweekno) return { moments: [], goesOn: true };
      const isByDate = rule.freq === 'YEARLY' && !rule.byday && !rule.bymonthday && !rule.byyearday;
      const last = until ? this.momentOf(until, start.zone) : undefined;
      const isPast = (moment: Moment): boolean =>
        last !== undefined &&
        moment.wall > last.wall - DAY_MS &&
        (last.isDay || start.isDay
          ? moment.wall >= Math.floor(last.wall / DAY_MS + 1) * DAY_MS
          : this.keyOf(moment) > this.keyOf(last));
      withinTime('Its rule of recurrence', () => {
        const iterator = ICAL.Recur.fromData(rule).iterator(floating(start));
        for (let [steps, next] = [0, iterator.next()]; next; next = iterator.next()) {
          const moment = {
            ...start,
            wall: Date.UTC(next.year, next.month - 1, next.day, next.hour, next.minute, next.second),
          };
          if (isPast(moment)) return;
          goesOn = ++steps > MAX_STEPS || (moment.wall > horizon && (!(last || rule.count) || steps > FEW));
          if (goesOn) return;
          // ical.js moves 29 February to 1 March, where RFC 5545 leaves the year out.
          if (isByDate && next.day !== new Date(start.wall).getUTCDate()) continue;
          moments.push(moment);
        }
      });
    }
    const excluded = all('exdate').flatMap((property) => this.momentsOf(property));
    const days = new Set(excluded.flatMap(({ isDay, wall }) => (isDay ? [wall] : [])));
    const times = new Set(excluded.map((moment) => this.keyOf({ ...moment, zone: moment.zone ?? start.zone })));
    const latest = moments.sort((a, b) => a.wall - b.wall);
    const kept = [...new Map(latest.map((moment) => [this.keyOf(moment), moment]))].filter(
      ([key, { wall }]) => !times.has(key) && !days.has(Math.floor(wall / DAY_MS) * DAY_MS),
    );
    return { moments: kept.map(([, moment]) => moment), goesOn };
  }
}

function floating({ wall, isDay }: Moment): ICAL.Time {
  const iso = new Date(wall).toISOString();
  return isDay ? ICAL.Time.fromDateString(iso.slice(0, 10)) : ICAL.Time.fromDateTimeString(iso.slice(0, 19));
}
