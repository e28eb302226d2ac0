// mbox (RFC 4155), as Gmail's Takeout writes it, and single .eml files (RFC 5322).

import { inertText } from '../../../core/conversation/markup.js';
import { messageOf } from '../../../core/errors.js';
import { fieldsOf } from '../../../core/guards.js';
import { foldName } from '../../../core/text/fold.js';
import { blocksOf, startOf, TOO_LARGE } from '../entries/blocks.js';
import { type Entry, type Filters, isWithin, type Source } from '../entries/source.js';
import { datedPath, paragraphs, quoted, union, utcTime } from '../entries/text.js';
import { type Message, readMessage } from './message.js';

/** With its date, so that a sentence which starts with "From" cuts no message in two. */
const SEPARATOR =
  /^From (?:\S+ at )?\S* +(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? +(?:[A-Z][a-z]{2} +\d\d?|\d\d? [A-Z][a-z]{2} \d{4}) +\d\d?:\d\d.{0,40}$/gm;
const NEVER = /(?!)/g;
const HEADERS = /^(?:from|date|received|return-path|message-id|mime-version|delivered-to|subject|to):/gim;
const REPLY = /^(?:(?:re|aw|sv|antw)(?:\[\d+\])? ?: *)+/i;
const MAX_KEYS = 500;

function isWanted({ labels, time }: Message, filters: Filters): boolean {
  const has = (wanted: string): boolean =>
    labels.some((label) => `${foldName(label)}/`.startsWith(`${foldName(wanted)}/`));
  const isChosen = filters.labels.length > 0 ? filters.labels.some(has) : !has('spam') && !has('trash');
  return isChosen && isWithin(filters, time?.slice(0, 10) ?? '');
}

function entryOf({ key, time, from, to, text, quotation, attachments }: Message): Entry {
  const names = (people: string[]): string => inertText(people.slice(0, 20).join(', '));
  return {
    id: key,
    sort: `${time ?? ''} ${key}`,
    isFixed: true,
    quotation,
    text: paragraphs(
      `## ${[names(from) || 'Unknown sender', time && utcTime(time)].filter(Boolean).join(' · ')}`,
      to.length > 0 && `To: ${names(to)}`,
      quoted(text),
      attachments.length > 0 && `Attached, and not imported: ${names(attachments)}`,
    ),
  };
}

/** When each sender last wrote, which a saved query that joins on `from` goes by. */
function lastDays(current: unknown, messages: readonly Message[]): Record<string, string> | undefined {
  const days = new Map(Object.entries(fieldsOf(current)).map(([address, day]) => [address, String(day)]));
  for (const { from, time } of messages)
    for (const address of from.map((person) => person.replace(/^.*<|>$/g, '')))
      if (time && time.slice(0, 10) > (days.get(address) ?? '') && (days.has(address) || days.size < 100))
        days.set(address, time.slice(0, 10));
  return days.size > 0 ? Object.fromEntries(days) : undefined;
}

export const mail: Source<Message> = {
  type: 'mail',
  matches: (start, { path }) =>
    start.trimStart().search(SEPARATOR) === 0 ||
    (/^[\w-]+:/.test(start) &&
      (start.split(/\n\r?\n/, 1)[0]?.match(HEADERS)?.length ?? 0) >= (/\.eml$/i.test(path) ? 0 : 2)),

  async read(file, { filters, scrub, stage, exclude, skip, onBytes }) {
    const isMailbox = (await startOf(file)).trimStart().startsWith('From ');
    for await (const { text, number } of blocksOf(file, isMailbox ? SEPARATOR : NEVER, onBytes)) {
      if (isMailbox && number === 0) continue;
      try {
        if (text === null) throw new Error(TOO_LARGE);
        const delivered = isMailbox ? /^From (?:\S+ at )?\S* +(.*)/.exec(text)?.[1] : undefined;
        const lines = text.includes('\n') ? text : text.replaceAll('\r', '\n');
        const raw = isMailbox ? lines.slice(lines.indexOf('\n') + 1).replace(/^>(?=>*From )/gm, '') : lines;
        const message = await readMessage(raw, delivered, scrub);
        if (isWanted(message, filters)) stage([...message.thread, message.key], message);
        else exclude();
      } catch (error) {
        skip(`message ${number || 1}: ${messageOf(error)}`);
      }
    }
  },

  draft(items) {
    const messages = items.toSorted((a, b) => (`${a.time} ${a.key}` < `${b.time} ${b.key}` ? -1 : 1));
    const first = messages[0] as Message;
    const id = `mail-${first.thread[0] ?? first.key}`;
    const title = first.subject.replace(REPLY, '') || 'No subject';
    const all = (key: 'from' | 'to' | 'labels' | 'thread'): string[] => messages.flatMap((message) => message[key]);
    return {
      id,
      path: datedPath('mail', first.time?.slice(0, 10), title, id),
      entries: messages.map(entryOf),
      properties: (current) => ({
        title: current?.title ?? title,
        date:
          [String(current?.date ?? ''), ...messages.map(({ time }) => time?.slice(0, 10) ?? '')].sort().at(-1) ||
          undefined,
        from: union(current?.from, all('from')),
        from_dates: lastDays(current?.from_dates, messages),
        to: union(current?.to, all('to')),
        labels: union(
          current?.labels,
          all('labels').filter((label) => !/^(?:opened|unread)$/i.test(label)),
        ),
        keys: union(current?.keys, [...all('thread'), ...messages.map(({ key }) => key)], MAX_KEYS),
      }),
    };
  },
};
