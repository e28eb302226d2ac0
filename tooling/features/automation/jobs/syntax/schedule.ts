import { Cron } from 'croner';
import { DAY_MS } from '../../../../core/clock.js';
import { parseDuration } from '../../../../core/text/duration.js';
import { instantOf, offsetAt } from '../../../../core/text/zones.js';
import { refusal } from './refusal.js';

export interface Schedule {
  kind: 'once' | 'repeating' | 'manual';
  /** The first time after `time`, for a job that was made at `made`. A time that comes once may lie before. */
  after(time: number, made: number): number | null;
}

const MACROS: Record<string, string> = {
  hourly: '0 * * * *',
  daily: '0 0 * * *',
  midnight: '0 0 * * *',
  weekly: '0 0 * * 0',
  monthly: '0 0 1 * *',
  yearly: '0 0 1 1 *',
  annually: '0 0 1 1 *',
};
const TIME =
  /^(?:(today|tomorrow|\d{4}-\d\d-\d\d)(?:[ T]|$))?(?:(\d\d?)(?::([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?)? ?([ap]m)?)? ?(Z|[+-][01]\d:?[0-5]\d)?$/i;

function timeOf(text: string, zone: string): ((made: number) => number) | null {
  if (/^now$/i.test(text)) return (made) => made;
  const [, day, hour, minutes, seconds = '0', half, offset] = TIME.exec(text) ?? [];
  const date = day && /\d/.test(day) ? Date.parse(day) : undefined;
  const isDate = date === undefined || (!Number.isNaN(date) && new Date(date).toISOString().startsWith(day ?? ''));
  if (!isDate || (hour === undefined ? !day : !(minutes || half) || Number(hour) > (half ? 12 : 23))) return null;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour ?? 0);
  const clock = Math.round(((hours * 60 + Number(minutes ?? 0)) * 60 + Number(seconds)) * 1000);
  const on = (start: number): number =>
    offset
      ? Date.parse(new Date(start + clock).toISOString().replace('Z', offset.toUpperCase()))
      : instantOf(start + clock, zone);
  return (made) => {
    const today = Math.floor((made + offsetAt(made, zone)) / DAY_MS) * DAY_MS;
    return on(date ?? (/^tomorrow/i.test(text) || (!day && on(today) <= made) ? today + DAY_MS : today));
  };
}

function cronOf(fields: readonly string[]): Cron | null {
  try {
    // It is given wall times, so that changes of the clocks are settled here.
    return fields.some((field) => /[:?@]/.test(field)) ? null : new Cron(fields.join(' '), { utcOffset: 0 });
  } catch {
    return null;
  }
}

/** A job at a set hour runs once on the day that clocks change. One that runs every hour follows real time. */
function cronTimes(cron: Cron, isHourly: boolean, zone: string): (time: number) => number | null {
  const wallAfter = (wall: number): number | null => cron.nextRun(new Date(wall))?.getTime() ?? null;
  function atSetHour(time: number): number | null {
    let wall = wallAfter(time + offsetAt(time, zone));
    while (wall !== null && instantOf(wall, zone) <= time) wall = wallAfter(wall);
    return wall === null ? null : instantOf(wall, zone);
  }
  function hourly(time: number): number | null {
    const found = [...new Set([time, time + DAY_MS].map((near) => offsetAt(near, zone)))].flatMap((offset) => {
      // The first match by an offset may lie before that offset holds.
      for (let wall = wallAfter(time + offset); wall !== null && wall - offset < time + DAY_MS; wall = wallAfter(wall))
        if (offsetAt(wall - offset, zone) === offset) return [wall - offset];
        else if (offset === offsetAt(time, zone)) break;
      return [];
    });
    return found.length > 0 ? Math.min(...found) : atSetHour(time);
  }
  return isHourly ? hourly : atSetHour;
}

function parseCron(source: string, start: number, pattern: string, zone: string): Schedule {
  const bad = (at: number, reason: string): Error =>
    refusal('schedule', source, start + at, reason, 'cron: 30 9 * * 1-5, or @daily');
  const macro = pattern.slice(1).toLowerCase();
  if (pattern.startsWith('@') && !Object.hasOwn(MACROS, macro))
    throw bad(0, `expected one of @${Object.keys(MACROS).join(', @')}`);
  const found = [...(pattern.startsWith('@') ? (MACROS[macro] ?? '') : pattern).matchAll(/\S+/g)];
  const fields = found.map(([field]) => field);
  if (fields.length < 5 || fields.length > 6)
    throw bad(found[6]?.index ?? pattern.length, 'expected five fields, or six with seconds');
  const cron = cronOf(fields);
  if (!cron) {
    const wrong = fields.findIndex((_, only) => !cronOf(fields.map((field, at) => (at === only ? field : '*'))));
    const name = ['second', 'minute', 'hour', 'day of the month', 'month', 'day of the week'].slice(-fields.length)[
      wrong
    ];
    throw bad(found[wrong]?.index ?? 0, `this is no ${name ?? 'pattern'}`);
  }
  if (!cron.nextRun(new Date('2024-01-01'))) throw bad(0, 'that day never comes');
  return { kind: 'repeating', after: cronTimes(cron, /^\*(?:\/1)?$|^0-23$/.test(fields.at(-4) ?? ''), zone) };
}

export function parseSchedule(source: string, zone: string): Schedule {
  const [head = '', word = ''] = /^\s*((?:in|after|at|every|cron)\b|\+|(?=[@*\d]))\s*:?\s*/i.exec(source) ?? [];
  const rest = source.slice(head.length).trim();
  const bad = (reason: string, example: string): Error => refusal('schedule', source, head.length, reason, example);
  if (source.length > 200) throw bad('it is too long', 'every 2h');
  if (/^manual$/i.test(source.trim())) return { kind: 'manual', after: () => null };
  if (/^(?:now|when-ready|on-condition)$/i.test(source.trim())) return { kind: 'once', after: (_time, made) => made };
  if (/^cron$/i.test(word) || (word === '' && /^[@*\d]/.test(rest))) return parseCron(source, head.length, rest, zone);
  if (word === '')
    throw bad(
      'expected in, at, every, cron:, @daily, when-ready or manual',
      'in 5m, at 09:00, every 2h or cron: 0 9 * * 1',
    );
  if (/^at$/i.test(word)) {
    const time = timeOf(rest, zone);
    if (!time) throw bad('expected a time, with or without a day', 'at 17:30, at tomorrow 9am or at 2030-01-31 09:00');
    return { kind: 'once', after: (_time, made) => time(made) };
  }
  const ms = parseDuration(rest.replace(/^(?=(?:second|minute|hour|day|week)$)/i, '1'));
  if (ms === null) throw bad('expected a number and a unit: s, m, h, d or w', `${word} 1h30m`);
  if (!/^every$/i.test(word)) return { kind: 'once', after: (_time, made) => made + ms };
  if (ms < 1000) throw bad('the shortest interval is a second', 'every 30s');
  return { kind: 'repeating', after: (time, made) => made + ms * Math.max(1, Math.floor((time - made) / ms) + 1) };
}
