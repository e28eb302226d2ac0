import ICAL from 'ical.js';
import { DAY_MS } from '../../../core/clock.js';
import { type FieldScrubber, htmlToText } from '../entries/text.js';
import type { Calendar, Moment, Property } from './times.js';

export interface Event {
  properties: Property[];
  title: string;
  start: Moment;
  /** For whole days, the last of them. */
  end?: Moment;
  /** Which occurrence of a series it stands in for. */
  replaces?: Moment;
  /** The occurrences after that one move with it. */
  movesLater: boolean;
  status: string;
  revision: string;
  /** The year in which it was exported. */
  year: number;
  location: string;
  description: string;
  organizer?: string;
  attendees: string[];
  rule?: string;
}

export function parseEvent(text: string, isCancellation: boolean, calendar: Calendar, scrub: FieldScrubber): Event {
  const [, properties] = ICAL.parse(text) as [string, Property[]];
  const find = (name: string): Property | undefined => properties.find(([key]) => key === name);
  const value = (name: string): string => String(find(name)?.[3] ?? '');
  const moment = (name: string): Moment | undefined => find(name) && calendar.momentsOf(find(name) as Property)[0];
  const people = (name: string): string[] =>
    properties.flatMap(([key, { cn }, , address]) =>
      key === name ? [scrub.person(cn, String(address).replace(/^mailto:/i, ''))] : [],
    );
  const start = moment('dtstart') ?? moment('recurrence-id');
  if (!start) throw new Error('it has no start');
  const end =
    moment('dtend') ?? (find('duration') && calendar.later(start, ICAL.Duration.fromString(value('duration'))));
  const description = value('description');
  return {
    properties,
    start,
    replaces: moment('recurrence-id'),
    title: scrub.line(value('summary')) || 'Untitled event',
    end: end?.isDay ? { ...end, wall: Math.max(start.wall, end.wall - DAY_MS) } : end,
    movesLater: find('recurrence-id')?.[1].range === 'THISANDFUTURE',
    status: isCancellation ? 'cancelled' : scrub.line(value('status')).toLowerCase() || 'confirmed',
    revision: `${(value('sequence') || '0').padStart(6, '0')} ${value('last-modified') || value('dtstamp')}`.trim(),
    year: Math.max(Number.parseInt(value('dtstamp'), 10) || 0, new Date(start.wall).getUTCFullYear()),
    location: scrub.line(value('location')),
    description: scrub.body(
      /<(?:br|p|a|div|ul|b|html)(?: [^<>]{0,2000})?\/?>/i.test(description)
        ? htmlToText(description.replaceAll('\n', '<br>'))
        : description,
    ),
    organizer: people('organizer')[0],
    attendees: people('attendee'),
    rule: /^RRULE[^:\n]*:([\w=;,+-]+)/im.exec(text)?.[1],
  };
}
