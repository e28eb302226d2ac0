import { DAY_MS } from '../clock.js';

const pad = (value: number): string => String(value).padStart(2, '0');

/** `YYYY-MM-DD` in this device's time zone. */
export function localDay(date: Date): string {
  return `${date.getFullYear()}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}`;
}

/** `YYYY-MM-DD`, or null when the calendar has no such day. */
function calendarDay(year: number, month: number, day: number): string | null {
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

/** ISO 8601 in UTC, from Unix seconds, milliseconds or a date string. A time without a zone is UTC on every device. */
export function toIsoTime(value: unknown): string | null {
  let time = Number.NaN;
  if (typeof value === 'number' || /^\d{9,}(?:\.\d+)?$/.test(String(value))) {
    time = Number(value) < 1e11 ? Number(value) * 1000 : Number(value);
  } else if (typeof value === 'string' && /^\d{4}-\d\d-\d\d/.test(value)) {
    time = Date.parse(value.length > 10 && !/(?:Z|[+-]\d\d:?\d\d)$/i.test(value) ? `${value}Z` : value);
  }
  return time > 0 && time < Date.UTC(10_000, 0) ? new Date(time).toISOString() : null;
}

/** The day that a person names: `today`, `yesterday`, a date, or the first day of a year or month. */
export function parseGivenDay(text: string, now = new Date()): string | null {
  const back = ['today', 'yesterday'].indexOf(text.toLowerCase());
  if (back >= 0) return addDays(localDay(now), -back);
  return parseDay(text.replace(/^\d{4}$/, '$&-01').replace(/^\d{4}[-/]\d\d?$/, '$&-01'));
}

export function addDays(day: string, days: number): string {
  return new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);
}

/** The ISO week of a day, such as `2026-W11`, and its Monday. */
export function weekOf(day: string): { name: string; monday: string } {
  const monday = addDays(day, -((new Date(day).getUTCDay() + 6) % 7));
  const thursday = addDays(monday, 3);
  const number = Math.floor((Date.parse(thursday) - Date.parse(thursday.slice(0, 4))) / DAY_MS / 7) + 1;
  return { name: `${thursday.slice(0, 4)}-W${pad(number)}`, monday };
}

export function formatDuration(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  if (seconds < 60) return `${seconds} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${pad(minutes % 60)} min`;
}

/** `YYYY-MM-DD HH:MM` in this device's time zone. */
export function localTime(time: string): string {
  const date = new Date(time);
  return `${localDay(date)} ${pad(date.getHours())}:${pad(date.getMinutes())}`;
}

/** The date that a file's name holds. */
export function dayInName(stem: string): string | null {
  return parseDay(/(?<!\d)(?:\d{4}[-_.]\d\d[-_.]\d\d|(?:19|20)\d{6})(?!\d)/.exec(stem)?.[0] ?? '');
}

export function today(): string {
  return localDay(new Date());
}

export function daysBetween(earlier: string, later: string): number {
  return Math.round((Date.parse(later) - Date.parse(earlier)) / DAY_MS);
}
