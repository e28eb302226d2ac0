import { DAY_MS } from '../clock.js';

// A wall time is what a zone's clocks show, held as if it were UTC.
const formats = new Map<string, Intl.DateTimeFormat>();

function formatFor(timeZone: string): Intl.DateTimeFormat {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  return format;
}

export const localZone = (): string => new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC';

export function isZone(name: string): boolean {
  try {
    return Boolean(formatFor(name));
  } catch {
    return false;
  }
}

/** How many milliseconds the zone is ahead of UTC at that instant. */
export function offsetAt(instant: number, zone: string): number {
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(formatFor(zone).format(instant)) ?? [];
  return (sign === '-' ? -60_000 : 60_000) * (Number(hours) * 60 + Number(minutes));
}

/** As RFC 5545 has it: a time that occurs twice is the first, and one that is skipped moves on by the gap. */
export function instantOf(wall: number, zone: string): number {
  const before = wall - offsetAt(wall - DAY_MS, zone);
  const after = wall - offsetAt(wall + DAY_MS, zone);
  return [before, after].find((instant) => instant + offsetAt(instant, zone) === wall) ?? before;
}
