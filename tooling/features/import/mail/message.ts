import { isUtf8 } from 'node:buffer';
import PostalMime, { type Address, decodeWords } from 'postal-mime';
import { decodeText } from '../../../core/note/decode.js';
import { type FieldScrubber, htmlToText, keyOf } from '../entries/text.js';
import { splitReply } from './quotations.js';

export interface Message {
  key: string;
  /** Gmail's own thread, or else the messages that it refers to, the oldest first. */
  thread: string[];
  time: string | null;
  subject: string;
  from: string[];
  to: string[];
  labels: string[];
  text: string;
  quotation: string;
  attachments: string[];
}

/** Zones that mail still uses, and that JavaScript does not know. */
const ZONES: Record<string, string> = {
  CET: '+0100',
  MET: '+0100',
  BST: '+0100',
  CEST: '+0200',
  MEST: '+0200',
  EET: '+0200',
  EEST: '+0300',
  MSK: '+0300',
  JST: '+0900',
};

/** A time with no known zone is taken as UTC, so that every device reads the same. */
function timeOf(written = ''): string | null {
  const text = written
    .slice(0, 100)
    .replace(/\(.*\)/, '')
    .trim()
    .replace(
      /(?<=:\d\d )[A-Z]{3,5}$/,
      (zone) => ZONES[zone] ?? (/^(?:GMT|UTC|[ECMP][SD]T)$/.test(zone) ? zone : '+0000'),
    );
  const time = Date.parse(
    /\d\d:\d\d(?::\d\d)?(?: \d{4})?$/.test(text) && !/[+-]\d\d:\d\d$/.test(text) ? `${text} UTC` : text,
  );
  return /\d:\d\d/.test(text) && time > 0 && time < Date.UTC(2200, 0) ? new Date(time).toISOString() : null;
}

/** Old mail has bytes above 127 in its headers, or in a body that names no charset. */
function withKnownCharsets(raw: string): Buffer {
  const bytes = Buffer.from(raw, 'latin1');
  if (isUtf8(bytes)) return bytes;
  const end = /charset\s*=\s*"?(?!us-ascii)\w/i.test(raw) ? raw.search(/\n\r?\n|$/) : raw.length;
  const converted = decodeText(bytes.subarray(0, end)).text.replace(/(?<=charset="?)us-ascii/gi, 'utf-8');
  return Buffer.concat([Buffer.from(converted), bytes.subarray(end)]);
}

const idsIn = (header = ''): string[] => (header.match(/<[^<>\s]+>/g) ?? []).map(keyOf);

/** `delivered` is the date of the mailbox's own line above the message. */
export async function readMessage(raw: string, delivered: string | undefined, scrub: FieldScrubber): Promise<Message> {
  const mail = await PostalMime.parse(withKnownCharsets(raw));
  const header = (name: string): string | undefined => mail.headers.find(({ key }) => key === name)?.value;
  if (!mail.from && !mail.subject && !mail.messageId) throw new Error('it has no sender, subject or id');
  const people = (list: (Address | undefined)[]): string[] =>
    list
      .flatMap((one) => one?.group ?? one ?? [])
      .slice(0, 200)
      .map(({ name, address }) => scrub.person(name, address));
  const body = scrub.body(mail.text?.trim() ? mail.text : htmlToText(mail.html ?? ''));
  const isForward = /^\s*(?:fwd?|wg|tr)\s*:/i.test(mail.subject ?? '');
  const { own, quotation } = isForward ? { own: body, quotation: '' } : splitReply(body);
  const gmail = header('x-gm-thrid');
  const references = [...idsIn(mail.references), ...idsIn(mail.inReplyTo)];
  const labels = decodeWords(header('x-gmail-labels') ?? '').match(/"[^"]*"|[^,]+/g) ?? [];
  return {
    key:
      idsIn(mail.messageId)[0] ??
      keyOf(JSON.stringify([mail.messageId, header('from'), header('date'), mail.subject, body])),
    thread: gmail ? [keyOf(`gmail ${gmail}`)] : references.slice(-50),
    time: timeOf(header('date')) ?? timeOf(header('received')?.split(';').at(-1)) ?? timeOf(delivered),
    subject: scrub.line(mail.subject ?? ''),
    from: people([mail.from]),
    to: people([...(mail.to ?? []), ...(mail.cc ?? [])]),
    labels: labels.map((label) => scrub.line(label.replaceAll('"', ''))).filter(Boolean),
    text: own,
    quotation,
    attachments: mail.attachments.flatMap(({ filename, mimeType, related }) =>
      related ? [] : [scrub.line(filename ?? mimeType)],
    ),
  };
}
