import { DAY_MS, HOUR_MS, MINUTE_MS } from '../clock.js';

const UNITS: [RegExp, number][] = [
  [/^(?:ms|milliseconds?)$/, 1],
  [/^(?:s|secs?|seconds?)$/, 1000],
  [/^(?:m|mins?|minutes?)$/, MINUTE_MS],
  [/^(?:h|hrs?|hours?)$/, HOUR_MS],
  [/^(?:d|days?)$/, DAY_MS],
  [/^(?:w|weeks?)$/, 7 * DAY_MS],
];
const MAX_MS = 100 * 365 * DAY_MS;

/** Milliseconds, from `90s`, `1h30m` or `2 days`. Null for anything else. */
export function parseDuration(text: string): number | null {
  if (text.length > 60 || !/^(?: *\d+(?:\.\d+)? *[a-z]+)+ *$/i.test(text)) return null;
  const total = [...text.toLowerCase().matchAll(/([\d.]+) *([a-z]+)/g)].reduce(
    (sum, [, count, unit = '']) => sum + Number(count) * (UNITS.find(([names]) => names.test(unit))?.[1] ?? Number.NaN),
    0,
  );
  return total <= MAX_MS ? Math.round(total) : null;
}
