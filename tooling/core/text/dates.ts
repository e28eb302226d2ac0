const pad = (value: number): string => String(value).padStart(2, '0');

/** `YYYY-MM-DD` in this device's time zone. */
export function localDay(date: Date): string {
  return `${date.getFullYear()}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}`;
}

/** `YYYY-MM-DD`, or null when the calendar has no such day. */
export function calendarDay(year: number, month: number, day: number): string | null {
  const date = new Date(Date.UTC(year, month - 1, day));
  const exists = date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? `${year}-${pad(month)}-${pad(day)}` : null;
}

export const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

const YEAR_FIRST = /^(\d{4})[-/._](\d{1,2})[-/._](\d{1,2})(?!\d)|^(\d{4})(\d\d)(\d\d)(?!\d)/;
const MONTH_NAME_FIRST = /^([a-z]{3})[a-z]*\.? (\d{1,2})(?:st|nd|rd|th)?,? (\d{4})/i;
const MONTH_NAME_SECOND = /^(\d{1,2})(?:st|nd|rd|th)?\.?[ -]([a-z]{3})[a-z]*\.?,?[ -](\d{4})/i;

/**
 * The day that a value names: year first, with a month's name, or as Unix time.
 * `01/02/2024` means two different days, so it is not read.
 */
export function parseDay(value: unknown): string | null {
  const text = String(value).trim().replace(/^\[\[/, '');
  if (/^\d{10}(\d{3})?$/.test(text)) return new Date(Number(text.padEnd(13, '0'))).toISOString().slice(0, 10);
  const numeric = YEAR_FIRST.exec(text)?.slice(1).filter(Boolean);
  if (numeric) return calendarDay(Number(numeric[0]), Number(numeric[1]), Number(numeric[2]));
  const named = (year = '', month = '', day = ''): string | null =>
    calendarDay(Number(year), MONTHS.indexOf(month.toLowerCase()) + 1, Number(day));
  const first = MONTH_NAME_FIRST.exec(text);
  if (first) return named(first[3], first[1], first[2]);
  const second = MONTH_NAME_SECOND.exec(text);
  return second ? named(second[3], second[2], second[1]) : null;
}
