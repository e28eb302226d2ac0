import { DAY_MS } from '../../core/clock.js';
/** A time that a query names. What it leaves out is open: `in May` is any year's May. */
export interface Period {
  year?: number;
  /** From 1. */
  month?: number;
  day?: number;
  /** Days on either side that count as well: `last week` is not one day. */
  slack?: number;
}

/** People write about a thing in the days after it far more than in those before. */
const HALF_LIFE_DAYS = { before: 1, after: 7 };
const NAMES_MONTH =
  /\b(?:(?:jan|feb)(?:r?uary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|(?:sept?|oct|nov|dec)(?:o?ber|ember)?)\b/i;
const NAMES_TIME = /\d{4}-\d\d-\d\d|\b(?:yesterday|today|ago|(?:last|this) (?:week|month|year|\w+day))\b/i;
const YEAR = /\b(?:in|during|of) ((?:19|20)\d\d)\b/i;

export async function periodIn(text: string, now = new Date()): Promise<Period | null> {
  if (NAMES_MONTH.test(text) || NAMES_TIME.test(text)) {
    const { parse } = await import('chrono-node/en');
    for (const { text: phrase, index, start } of parse(text.slice(0, 1000), now)) {
      // By itself, a word such as `may` or `march` is a month only after `in`, or with a capital inside a sentence.
      const isMonth =
        NAMES_MONTH.test(phrase) &&
        (/\d/.test(phrase) || /\bin $/i.test(text.slice(0, index)) || (index > 0 && /^[A-Z]/.test(phrase)));
      if (!isMonth && !NAMES_TIME.test(phrase)) continue;
      const [year, month, day] = (['year', 'month', 'day'] as const).map((unit) =>
        start.isCertain(unit) || start.isCertain('weekday') ? (start.get(unit) ?? undefined) : undefined,
      );
      if (year || month) return { year, month, day, slack: /week/i.test(phrase) ? 4 : 0 };
    }
  }
  const year = YEAR.exec(text)?.[1];
  return year ? { year: Number(year) } : null;
}

/** 1 for a day within the period, falling toward 0 with distance. */
export function fitToPeriod({ year, month, day, slack = 0 }: Period, noteDay: string): number {
  const time = Date.parse(noteDay);
  const inYear = year ?? new Date(time).getUTCFullYear();
  const first = Date.UTC(inYear, (month ?? 1) - 1, (day ?? 1) - slack);
  const last = day ? first + 2 * slack * DAY_MS : Date.UTC(inYear, month ?? 12, 0);
  const halvings = Math.max(0, (first - time) / HALF_LIFE_DAYS.before, (time - last) / HALF_LIFE_DAYS.after) / DAY_MS;
  return 0.5 ** halvings || 0;
}
