// Calendars of months, and digests of days and weeks.
import { addTo, groupBy } from '../../../core/collections.js';
import { addDays, formatDuration, localDay, localTime, today, weekOf } from '../../../core/text/dates.js';
import { grouped, plural } from '../../../core/text/lines.js';
import { computeDigest } from '../../reports/index.js';
import type { Anchor, CalendarPage, Card, Day, ListPage } from '../model.js';
import { cardOf, type Scope, type ShownNote } from '../scope.js';
import { barsOf } from './analytics.js';
import { dayWithWeekday, longDay, monthName } from './day-names.js';
import { bodyOf } from './fill.js';
import { PAGE_SIZE, paginate, type Section } from './paging.js';

const ACTIVITY_WEEKS = 52;

/** The notes of each day, in order of day: those that are dated then, and the sessions in which something was asked. */
function notesByDay(scope: Scope): Map<string, ShownNote[]> {
  const days = groupBy(scope.all(), ({ isLive, day }) => (isLive ? day : null));
  // Times are cut to ten minutes, so that a long session gives few rows. The middle of those is taken for the day.
  const sql = `SELECT DISTINCT notes.path, substr(value ->> 'start', 1, 15) AS time FROM sessions JOIN notes USING (file), json_each(profile, '$.events')
    WHERE ${scope.visible} AND NOT archived AND time IS NOT NULL ORDER BY notes.path, time`;
  for (const { path, time } of scope.db.all<{ path: string; time: string }>(sql)) {
    const note = scope.note(path);
    const day = localDay(new Date(`${time}5Z`));
    if (note && !days.get(day)?.includes(note)) addTo(days, day, note);
  }
  return new Map([...days].filter(([day]) => /^\d{4}-/.test(day)).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The days of each month and week that has any. */
function periods(scope: Scope): Record<'months' | 'weeks', Map<string, string[]>> {
  const all = [...scope.once(notesByDay).keys()];
  return { months: groupBy(all, (day) => day.slice(0, 7)), weeks: groupBy(all, (day) => weekOf(day).name) };
}

const latestDay = (scope: Scope): string =>
  [...scope.once(notesByDay).keys()].findLast((day) => day <= today()) ?? today();

function dayOf(scope: Scope, day: string): Day {
  const count = scope.once(notesByDay).get(day)?.length ?? 0;
  return { day, count, url: count > 0 ? scope.sectionUrl('days', day) : null };
}

/** The year up to the last day on which anything happened. */
export function activityOf(scope: Scope): Day[] {
  const last = latestDay(scope);
  const first = addDays(weekOf(last).monday, -7 * (ACTIVITY_WEEKS - 1));
  return Array.from({ length: 7 * ACTIVITY_WEEKS }, (_, at) => addDays(first, at))
    .filter((day) => day <= last)
    .map((day) => dayOf(scope, day));
}

function stepsAround(scope: Scope, all: Iterable<string>, name: string, nameOf: (name: string) => string): Anchor[] {
  const names = [...all];
  const before = names.findLast((other) => other < name);
  const after = names.find((other) => other > name);
  return [
    ...(before ? [{ text: `← ${nameOf(before)}`, url: scope.sectionUrl('days', before) }] : []),
    ...(after ? [{ text: `${nameOf(after)} →`, url: scope.sectionUrl('days', after) }] : []),
  ];
}

function monthPage(scope: Scope, month: string): CalendarPage {
  const byDay = scope.once(notesByDay);
  const { months, weeks } = scope.once(periods);
  const mondays = [0, 7, 14, 21, 28, 35]
    .map((days) => addDays(weekOf(`${month}-01`).monday, days))
    .filter((day) => day.slice(0, 7) <= month);
  const notes = [...new Set(months.get(month)?.flatMap((day) => byDay.get(day) ?? []))];
  const cell = (day: string): Day => ({
    ...dayOf(scope, day),
    titles: byDay
      .get(day)
      ?.slice(0, 2)
      .map(({ type, title }) => (type === 'daily' ? 'Daily note' : title)),
  });
  return {
    kind: 'calendar',
    section: 'days',
    title: monthName(month),
    description: plural(notes.length, 'note'),
    crumbs: [],
    steps: stepsAround(scope, months.keys(), month, monthName),
    weeks: mondays.map((monday) => {
      const { name } = weekOf(monday);
      const days = [0, 1, 2, 3, 4, 5, 6]
        .map((at) => addDays(monday, at))
        .map((day) => (day.startsWith(month) ? cell(day) : null));
      return { name: name.slice(5), url: weeks.has(name) ? scope.sectionUrl('days', name) : null, days };
    }),
    groups: [
      {
        title: 'Daily notes',
        cards: notes
          .filter(({ type }) => type === 'daily')
          .slice(0, PAGE_SIZE)
          .map((note) => ({ ...cardOf(note), title: dayWithWeekday(note.day), detail: '' })),
      },
    ],
  };
}

const weekName = (name: string): string => `Week ${Number(name.slice(6))} of ${name.slice(0, 4)}`;

interface Contents {
  count: number;
  digest?: ReturnType<typeof computeDigest>;
  daily?: ShownNote;
  cards: Card[];
}

function contentsOf(scope: Scope, days: string[], isDay: boolean): Contents {
  const byDay = scope.once(notesByDay);
  const [first = ''] = days;
  const notes = [...new Set(days.flatMap((day) => byDay.get(day) ?? []))];
  const digest = notes.some(({ type }) => type === 'conversation')
    ? computeDigest(scope.db, isDay ? 'day' : 'week', first, scope.visible)
    : undefined;
  const worked = new Set(digest?.sessions.map(({ path }) => path));
  const daily = isDay ? notes.find(({ type }) => type === 'daily') : undefined;
  const sessionCards = (digest?.sessions ?? []).flatMap(({ path, started, provider, kind, activeSeconds }) =>
    scope.cardsAt([path]).map((card) => ({
      ...card,
      badges: [provider],
      detail: [
        started && localTime(started).slice(isDay ? 11 : 0),
        kind,
        activeSeconds > 0 && formatDuration(activeSeconds),
      ]
        .filter(Boolean)
        .join(' · '),
    })),
  );
  const cards: Card[] = [...sessionCards, ...notes.filter(({ path }) => !worked.has(path)).map(cardOf)];
  return { count: notes.length, digest, daily, cards };
}

async function digestPage(scope: Scope, name: string, days: string[], page: number): Promise<ListPage | null> {
  const byDay = scope.once(notesByDay);
  const [first = ''] = days;
  const isDay = name === first;
  const week = weekOf(first);
  const { count, digest, daily, cards } = scope.longList(`days/${name}`, () => contentsOf(scope, days, isDay));
  const paged = paginate(cards, page, (to) => scope.sectionUrl('days', name, to));
  if (!paged) return null;
  const totals = digest?.totals.sessions ? digest.totals : undefined;
  const figures = totals && {
    Sessions: grouped(totals.sessions),
    Prompts: grouped(totals.prompts),
    'Tool calls': grouped(totals.toolCalls),
    'Active time': formatDuration(totals.activeSeconds),
  };
  return {
    kind: 'list',
    section: 'days',
    title: isDay ? dayWithWeekday(name) : weekName(name),
    pager: paged.pager,
    description: isDay ? plural(count, 'note') : `${longDay(week.monday)} to ${longDay(addDays(week.monday, 6))}`,
    crumbs: [
      { text: monthName(first), url: scope.sectionUrl('days', first.slice(0, 7)) },
      ...(isDay ? [{ text: weekName(week.name), url: scope.sectionUrl('days', week.name) }] : []),
    ],
    steps: isDay
      ? stepsAround(scope, byDay.keys(), name, longDay)
      : stepsAround(scope, scope.once(periods).weeks.keys(), name, weekName),
    figures: Object.entries(figures ?? {}).map(([figure, value]) => ({ name: figure, value })),
    html: daily && page === 1 ? await bodyOf(scope, daily) : '',
    charts: digest && !isDay ? [barsOf('Projects', digest.projects), barsOf('Kinds of work', digest.kinds)] : [],
    chips: isDay
      ? []
      : days.map((day) => ({
          text: dayWithWeekday(day).split(',')[0] ?? '',
          url: scope.sectionUrl('days', day),
          count: byDay.get(day)?.length ?? 0,
        })),
    groups: [...groupBy(paged.shown, ({ badges }) => (badges ? 'Sessions' : 'Notes'))].map(([title, members]) => ({
      title,
      cards: members,
    })),
  };
}

export const days: Section = {
  label: () => 'Days',
  names: (scope) => [
    '',
    ...scope.once(periods).months.keys(),
    ...scope.once(periods).weeks.keys(),
    ...scope.once(notesByDay).keys(),
  ],
  page(scope, name, page) {
    const { months, weeks } = scope.once(periods);
    if (name === '' || months.has(name))
      return page === 1 ? monthPage(scope, name || latestDay(scope).slice(0, 7)) : null;
    const within = scope.once(notesByDay).has(name) ? [name] : weeks.get(name);
    return within ? digestPage(scope, name, within, page) : null;
  },
};
