const UNITS: [RegExp, number][] = [
  [/^(?:ms|milliseconds?)$/, 1],
  [/^(?:s|secs?|seconds?)$/, 1000],
  [/^(?:m|mins?|minutes?)$/, 60_000],
  [/^(?:h|hrs?|hours?)$/, 3_600_000],
  [/^(?:d|days?)$/, 86_400_000],
  [/^(?:w|weeks?)$/, 604_800_000],
];
const MAX_MS = 100 * 365 * 86_400_000;

/** Milliseconds, from `90s`, `1h30m` or `2 days`. Null for anything else. */
export function parseDuration(text: string): number | null {
  if (text.length > 60 || !/^(?: *\d+(?:\.\d+)? *[a-z]+)+ *$/i.test(text)) return null;
  const total = [...text.toLowerCase().matchAll(/([\d.]+) *([a-z]+)/g)].reduce(
    (sum, [, count, unit = '']) => sum + Number(count) * (UNITS.find(([names]) => names.test(unit))?.[1] ?? Number.NaN),
    0,
  );
  return total <= MAX_MS ? Math.round(total) : null;
}
