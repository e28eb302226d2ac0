// iCalendar (RFC 5545). A series and its changed occurrences are one note.
import { inertText } from '../../../core/conversation/markup.js';
import { messageOf } from '../../../core/errors.js';
import { decodeText } from '../../../core/note/decode.js';
import { blocksOf, TOO_LARGE, unfolded } from '../entries/blocks.js';
import { type Entry, isWithin, type Source } from '../entries/source.js';
import { datedPath, keyOf, paragraphs, quoted, union } from '../entries/text.js';
import { type Event, parseEvent } from './event.js';
import { Calendar, type Moment } from './times.js';

interface Item {
  key: string;
  number: number;
  text: string;
  isCancellation: boolean;
  zones: Record<string, string>;
}

const MAX_LISTED = 500;
const STARTS = /^BEGIN:V(?:EVENT|TIMEZONE|CALENDAR)[ \t]*$/gim;
const decoded = (text: string): string => decodeText(Buffer.from(unfolded(text), 'latin1')).text;
const dayOf = ({ wall }: Moment): string => new Date(wall).toISOString().slice(0, 10);
const weekdayOf = ({ wall }: Moment): string => new Date(wall).toUTCString().slice(0, 3);
const clockOf = ({ wall }: Moment): string => new Date(wall).toISOString().slice(11, 16);
const shown = (moment: Moment): string =>
  `${weekdayOf(moment)} ${dayOf(moment)}${moment.isDay ? '' : ` ${clockOf(moment)}`}`;
const zoned = (moment: Moment): string => inertText(`${shown(moment)} ${moment.zone ?? ''}`);

function span({ start, end }: Event): string {
  if (!end || (end.wall === start.wall && end.zone === start.zone)) return zoned(start);
  const isSameDay = dayOf(end) === dayOf(start) && end.zone === start.zone;
  return isSameDay
    ? inertText(`${shown(start)}–${clockOf(end)} ${start.zone ?? ''}`)
    : `${zoned(start)} to ${zoned(end)}`;
}

function entryOf(event: Event, calendar: Calendar, occurrences: string[]): Entry {
  const { title, replaces, status, revision, location, organizer, attendees, description, rule } = event;
  const facts = {
    When: span(event),
    'In place of': replaces && zoned(replaces),
    Repeats: rule,
    Where: inertText(location),
    Organiser: inertText(organizer ?? ''),
    With: inertText(attendees.slice(0, 50).join(', ')),
  };
  const id = replaces ? new Date(calendar.keyOf(replaces)).toISOString() : '';
  return {
    id: id || 'event',
    sort: id,
    revision,
    text: paragraphs(
      `## ${status === 'confirmed' ? '' : `${inertText(status).replace(/^./, (letter) => letter.toUpperCase())}: `}${inertText(title)}`,
      Object.entries(facts)
        .flatMap(([name, text]) => (text ? [`- ${name}: ${text}`] : []))
        .join('\n'),
      quoted(description),
      occurrences.length > 0 &&
        `### Occurrences, unless changed below\n\n${occurrences.map((line) => `- ${line}`).join('\n')}`,
    ),
  };
}

export const calendar: Source<Item> = {
  type: 'event',
  matches: (start) => /^\s*BEGIN:VCALENDAR/i.test(start),

  async read(file, { stage, skip, onBytes }) {
    // A zone may be defined after the events that use it.
    const zones = new Map<string, string>();
    for await (const { text } of blocksOf(file, STARTS)) {
      const block =
        text && /^BEGIN:VTIMEZONE/i.test(text) ? /^.*?^END:VTIMEZONE/ims.exec(decoded(text))?.[0] : undefined;
      if (block)
        zones.set(
          /^TZID:(.*)/im
            .exec(block)?.[1]
            ?.replace(/\\(?=[,;])/g, '')
            .trim() ?? '',
          block,
        );
    }
    let number = 0;
    let isCancellation = false;
    for await (const { text: raw } of blocksOf(file, STARTS, onBytes)) {
      if (raw !== null && /^BEGIN:VCALENDAR/i.test(raw)) isCancellation = /^METHOD:CANCEL/im.test(raw);
      if (raw !== null && !/^BEGIN:VEVENT/i.test(raw)) continue;
      number++;
      try {
        const text = raw && /^.*?^END:VEVENT/ims.exec(decoded(raw))?.[0];
        if (!text) throw new Error(raw === null ? TOO_LARGE : 'it is cut off');
        const key = `event-${keyOf(/^UID(?:;[^:\n]*)?:(.+)/im.exec(text)?.[1]?.trim() ?? String(text.match(/^(?:DTSTART|SUMMARY).*/gim)))}`;
        stage([key], {
          key,
          number,
          text,
          isCancellation,
          zones: Object.fromEntries([...zones].filter(([name]) => text.includes(name))),
        });
      } catch (error) {
        skip(`event ${number}: ${messageOf(error)}`);
      }
    }
    if (number === 0) skip('the calendar holds no events');
  },

  draft(items, { filters, scrub, skip }) {
    // RFC 5546 lets a cancellation name nothing but the event.
    const { key: id = '', text: only = '', isCancellation: cancels } = items[0] ?? {};
    if (cancels && items.length === 1 && !/^(?:DTSTART|RECURRENCE-ID)/im.test(only))
      return {
        id,
        path: datedPath('events', undefined, 'Cancelled', id),
        entries: [{ id: 'cancelled', sort: '', text: '## Cancelled' }],
        properties: () => ({ status: 'cancelled' }),
      };
    const times = new Calendar(Object.assign({}, ...items.map(({ zones }) => zones)));
    const parsed = items.flatMap(({ text, isCancellation, number }) => {
      try {
        return [parseEvent(text, isCancellation, times, scrub)];
      } catch (error) {
        skip(`event ${number}: ${messageOf(error)}`);
        return [];
      }
    });
    const latest = new Map(
      parsed
        .sort((a, b) => (a.revision < b.revision ? -1 : Number(a.revision > b.revision)))
        .map((event) => [event.replaces && times.keyOf(event.replaces), event]),
    );
    const main = latest.get(undefined) ?? parsed[0];
    if (!main) return null;
    const repeats = !main.replaces && main.properties.some(([name]) => name === 'rrule' || name === 'rdate');
    const { moments = [], goesOn = false } = repeats
      ? times.occurrences(main.start, main.properties, Date.UTC(main.year + 2, 0))
      : {};
    const days = [...moments, ...[...latest.values()].map(({ start }) => start)].map(dayOf);
    if (
      !days.some((day) => isWithin(filters, day)) &&
      !(goesOn && isWithin({ ...filters, after: '' }, dayOf(main.start)))
    )
      return null;
    const lasting = [...latest.values()]
      .filter(({ movesLater }) => movesLater)
      .sort((a, b) => b.start.wall - a.start.wall);
    const lines = moments.slice(-MAX_LISTED).map((moment) => {
      const shift = lasting.find(({ replaces }) => replaces && times.keyOf(replaces) < times.keyOf(moment));
      const shifted = shift?.replaces && {
        ...shift,
        start: { ...moment, wall: moment.wall + times.keyOf(shift.start) - times.keyOf(shift.replaces) },
      };
      const other = latest.get(times.keyOf(moment)) ?? shifted;
      const label = moment.zone === main.start.zone ? shown(moment) : zoned(moment);
      return other
        ? `${label}: ${other.status === 'cancelled' ? 'cancelled' : `changed to ${zoned(other.start)}`}`
        : label;
    });
    const listed = main.status === 'cancelled' ? [] : [...lines, ...(goesOn ? ['and so on'] : [])];
    return {
      id,
      path: datedPath('events', dayOf(main.start), main.title, id),
      entries: [...latest.values()].map((event) => entryOf(event, times, event === main ? listed : [])),
      properties: (current, changed) =>
        current && !changed.has('event')
          ? {}
          : {
              title: main.title,
              date: dayOf(main.start),
              start: times.iso(main.start),
              end: main.end && times.iso(main.end),
              status: main.status,
              repeats: main.rule,
              location: main.location || undefined,
              from: main.organizer,
              to: union([], main.attendees),
            },
    };
  },
};
