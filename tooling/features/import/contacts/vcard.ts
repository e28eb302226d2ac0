// vCard 2.1, 3 and 4 (RFC 6350). Phones still write 2.1, whose bare parameters and encodings ical.js does not read.
import { addTo } from '../../../core/collections.js';
import { inertText } from '../../../core/conversation/markup.js';
import { messageOf } from '../../../core/errors.js';
import { decodeText, iconv } from '../../../core/note/decode.js';
import { safeFileName } from '../../../core/vault/names.js';
import { blocksOf, TOO_LARGE, unfolded } from '../entries/blocks.js';
import type { Source } from '../entries/source.js';
import { type FieldScrubber, keyOf, paragraphs, quoted, union } from '../entries/text.js';

interface Card {
  id: string;
  name: string;
  lists: Record<'aliases' | 'email' | 'phone' | 'tags', string[]>;
  facts: Record<string, string[]>;
  note: string;
  revision: string;
}

const LINE = /^(?:[\w-]+\.)?([\w-]+)((?:;(?:"[^"]*"|[^":;])*)*):(.*)$/s;
const UNREAD = /^(?:[\w-]+\.)?(?:photo|logo|sound|key)\b/i;

/** Each property's values, still escaped. */
function propertiesOf(text: string): Map<string, string[]> {
  const properties = new Map<string, string[]>();
  const lines = unfolded(text).split('\n');
  for (let at = 0; at < lines.length; at++) {
    let [, name = '', parameters = '', value = ''] =
      (!UNREAD.test(lines[at] ?? '') && LINE.exec(lines[at] ?? '')) || [];
    if (/quoted-printable/i.test(parameters)) {
      while (value.endsWith('=') && at + 1 < lines.length) value = value.slice(0, -1) + lines[++at];
      value = value.replace(/=([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
    }
    const [bytes, charset = ''] = [Buffer.from(value, 'latin1'), /charset=([\w-]+)/i.exec(parameters)?.[1]];
    const read = charset && iconv().encodingExists(charset) ? iconv().decode(bytes, charset) : decodeText(bytes).text;
    addTo(properties, name.toLowerCase(), read);
  }
  return properties;
}

function readCard(text: string, scrub: FieldScrubber): Card {
  if (!/^END:VCARD/im.test(text)) throw new Error('it is cut off');
  const properties = propertiesOf(text);
  const escaped = properties.get('version')?.[0] === '2.1' ? /\\(;)/g : /\\(.)/g;
  const plain = (value: string): string => value.replace(escaped, (_, sign) => (/n/i.test(sign) ? '\n' : sign));
  const parts = (value: string, separator: string): string[] =>
    value.split(new RegExp(`(?<!\\\\)${separator}`)).map((part) => scrub.line(plain(part)));
  const all = (name: string, separator = '\0'): string[] =>
    (properties.get(name) ?? []).flatMap((value) => parts(value, separator)).filter(Boolean);
  const joined = (name: string): string[] =>
    (properties.get(name) ?? []).map((value) => parts(value, ';').filter(Boolean).join(', ')).filter(Boolean);
  const [family, given, middle] = parts(properties.get('n')?.[0] ?? '', ';');
  const email = all('email').map((address) => address.toLowerCase().replace(/^mailto:/, ''));
  const phone = all('tel').map((number) => number.replace(/^tel:/i, ''));
  const name =
    all('fn')[0] || [given, middle, family].filter(Boolean).join(' ') || joined('org')[0] || email[0] || phone[0];
  if (!name) throw new Error('it has no name, address or number');
  const tags = all('categories', ',').filter((tag) => !/^(?:mycontacts|starred)$/i.test(tag));
  return {
    id: `contact-${keyOf(all('uid')[0] ?? `${name} ${email[0] ?? phone[0] ?? ''}`)}`,
    name,
    revision: all('rev')[0]?.replace(/\D/g, '') ?? '',
    note: scrub.body((properties.get('note') ?? []).map(plain).join('\n')),
    lists: { aliases: all('nickname', ','), email, phone, tags: tags.map((tag) => tag.replaceAll(' ', '-')) },
    facts: {
      Mail: email,
      Phone: phone,
      Organisation: joined('org'),
      Role: [...all('title'), ...all('role')],
      Address: joined('adr'),
      Birthday: all('bday'),
      Web: all('url'),
      Groups: tags,
    },
  };
}

export const vcard: Source<Card> = {
  type: 'contact',
  matches: (start) => /^\s*BEGIN:VCARD/i.test(start),

  async read(file, { scrub, stage, skip, onBytes }) {
    for await (const { text, number } of blocksOf(file, /^BEGIN:VCARD/gim, onBytes)) {
      try {
        if (text === null) throw new Error(TOO_LARGE);
        const card = number > 0 && readCard(text, scrub);
        if (card) stage([card.id], card);
      } catch (error) {
        skip(`card ${number}: ${messageOf(error)}`);
      }
    }
  },

  draft(cards) {
    const { id, name, note, revision } = cards.at(-1) as Card;
    const lines = Object.keys(cards[0]?.facts ?? {}).flatMap(
      (label) =>
        union(
          [],
          cards.flatMap(({ facts }) => facts[label] ?? []),
        )?.map((text) => `- ${label}: ${inertText(text)}`) ?? [],
    );
    const lists = (current: Record<string, unknown> = {}): object =>
      Object.fromEntries(
        (['aliases', 'email', 'phone', 'tags'] as const).map((key) => [
          key,
          union(
            current[key],
            cards.flatMap((card) => card.lists[key]),
          ),
        ]),
      );
    return {
      id,
      path: `contacts/${safeFileName(name)}.md`,
      entries: [{ id, sort: '', revision, text: paragraphs(`## ${inertText(name)}`, lines.join('\n'), quoted(note)) }],
      properties: (current, changed) => (changed.size > 0 ? { title: current?.title ?? name, ...lists(current) } : {}),
    };
  },
};
