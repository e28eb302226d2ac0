import { expect, test } from 'vitest';
import { FAKE_TOKEN } from '../../support/devices.js';
import { folderWith, read, snapshot, vaultWith, write } from '../../support/files.js';
import { recorder } from '../../support/loopback.js';
import { card } from '../../support/mail.js';

const event = (uid, ...lines) => ['BEGIN:VEVENT', `UID:${uid}`, 'SUMMARY:Standup', ...lines, 'END:VEVENT'].join('\r\n');
const calendar = (...parts) => ['BEGIN:VCALENDAR', ...parts, 'END:VCALENDAR', ''].join('\r\n');
const bring = (vault, source, options) => vault.import([folderWith({ source })], options);
async function imported(source) {
  const vault = await vaultWith({});
  return vault.show((await bring(vault, source)).notes[0].path);
}

const OUTLOOK_ZONE =
  `BEGIN:VTIMEZONE TZID:Central BEGIN:STANDARD DTSTART:16010101T030000 TZOFFSETFROM:+0200 TZOFFSETTO:+0100 RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10 END:STANDARD
  BEGIN:DAYLIGHT DTSTART:16010101T020000 TZOFFSETFROM:+0100 TZOFFSETTO:+0200 RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3 END:DAYLIGHT END:VTIMEZONE`.split(
    /\s+/,
  );

test.each([
  [
    ['DTSTART;TZID=America/New_York:20250701T090000', 'DURATION:PT90M'],
    '2025-07-01T09:00:00-04:00',
    '2025-07-01T10:30:00-04:00',
  ],
  [
    ['DTSTART;TZID=Central:20250701T090000', 'DTEND;TZID=Central:20251201T090000'],
    '2025-07-01T09:00:00+02:00',
    '2025-12-01T09:00:00+01:00',
  ],
  [
    ['DTSTART;TZID=Europe/Berlin:20250330T010000', 'DURATION:PT3H'],
    '2025-03-30T01:00:00+01:00',
    '2025-03-30T05:00:00+02:00',
  ],
  [['DTSTART:20250701T090000Z', 'DTEND:20250701T100000'], '2025-07-01T09:00:00Z', '2025-07-01T10:00:00'],
  [['DTSTART;VALUE=DATE:20250701', 'DTEND;VALUE=DATE:20250703'], '2025-07-01', '2025-07-02'],
])('the times of %j', async (lines, start, end) => {
  expect((await imported(calendar(event('a', ...lines), ...OUTLOOK_ZONE))).frontmatter).toMatchObject({
    type: 'event',
    start,
    end,
  });
});

test('a series keeps its local time, and shows what was left out, moved and cancelled', async () => {
  const at = (day, name = 'DTSTART') => `${name};TZID=Europe/Berlin:2025${day}T090000`;
  const { body } = await imported(
    calendar(
      event('a', 'RECURRENCE-ID:20250331T070000Z', at('0401')),
      event('a', at('0317'), 'RRULE:FREQ=WEEKLY;UNTIL=20250414T070000Z', at('0324', 'EXDATE'), at('0420', 'RDATE')),
      event('a', at('0407', 'RECURRENCE-ID'), at('0407'), 'STATUS:CANCELLED'),
    ),
  );
  expect(body.match(/^- \w{3} 20.*/gm)).toEqual([
    '- Mon 2025-03-17 09:00',
    '- Mon 2025-03-31 09:00: changed to Tue 2025-04-01 09:00 Europe/Berlin',
    '- Mon 2025-04-07 09:00: cancelled',
    '- Mon 2025-04-14 09:00',
    '- Sun 2025-04-20 09:00',
  ]);
});

test("a feed's later version replaces an event, an earlier does not, and the person's edit stays", async () => {
  const first = calendar(event('a', 'DTSTART:20250701T090000Z', 'LOCATION:Room 1'));
  const [vault, feed] = [await vaultWith({}), await recorder([200, first])];
  const fetchIt = () => vault.import([`${feed.url}/private-key/basic.ics`]);
  const [{ path }] = (await fetchIt()).notes;
  write(vault.root, { [path]: read(vault.root, path).replace('Where: Room 1', 'Where: Room 1, upstairs') });
  feed.replies.push([200, calendar('METHOD:CANCEL', event('a', 'DTSTART:20250701T090000Z', 'SEQUENCE:1'))]);
  expect((await fetchIt()).updated).toBe(1);
  expect((await fetchIt()).unchanged).toBe(1);
  expect(read(vault.root, path)).toMatch(/status: cancelled.*## Cancelled: Standup.*Your version.*upstairs/s);
  expect(JSON.stringify(snapshot(vault.root))).not.toContain('private-key');
});

test.each([
  [
    'a leap day',
    [event('a', 'DTSTART;VALUE=DATE:20240229', 'RRULE:FREQ=YEARLY;UNTIL=20281231')],
    /2024-02-29\n- Tue 2028-02-29\n/,
  ],
  [
    'a far end',
    [event('a', 'DTSTART;VALUE=DATE:20250106', 'RRULE:FREQ=WEEKLY;UNTIL=20991231')],
    /- Mon 2025-01-13.*2026-12-28\n- and so on/s,
  ],
  [
    'a change to all later ones',
    [
      event('a', 'DTSTART:20250106T100000Z', 'RRULE:FREQ=DAILY;COUNT=3'),
      event('a', 'RECURRENCE-ID;RANGE=THISANDFUTURE:20250107T100000Z', 'DTSTART:20250107T150000Z'),
    ],
    /changed to Wed 2025-01-08 15:00/,
  ],
  [
    'an address in its text',
    [event('a', 'DTSTART:20250106T100000Z', 'DESCRIPTION:Pat <p.jones@example.com>')],
    /p.jones@example.com/,
  ],
  ['a bare cancellation', ['METHOD:CANCEL', event('a')], /## Cancelled/],
])('an event with %s', async (_name, parts, expected) => {
  expect((await imported(calendar(...parts))).body).toMatch(expected);
});

test('broken events are reported, and the rest is imported', async () => {
  const vault = await vaultWith({});
  const start = 'DTSTART:20150701T090000Z';
  const events = [
    event('a'),
    event('b', 'DTSTART:20250231T000000Z'),
    event('c', start, 'no colon'),
    'BEGIN:VEVENT',
    event('e', start, 'RRULE:FREQ=WEEKLY'),
    event('f', start),
  ];
  const { added, excluded, skipped } = await bring(vault, calendar(...events), { after: '2025-01-01' });
  expect(added).toBe(1);
  expect(excluded).toBe(1);
  expect(skipped.map(({ reason }) => reason.slice(0, 7)).sort()).toEqual(['event 1', 'event 2', 'event 3', 'event 4']);
});

test.each([
  [
    '2.1',
    card(
      'VERSION:2.1',
      'N;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:M=C3=',
      '=BCller;Jo;;;',
      'TEL;CELL:+49 1',
      'EMAIL;HOME:Jo@example.com',
      'PHOTO;BASE64:AAAA',
      ' BBBB',
      '',
    ),
  ],
  [
    '3, folded inside a character',
    Buffer.from(card('FN:Jo M\xc3', ' \xbcller', 'item1.EMAIL;type=INTERNET:jo@example.com', 'TEL:+49 1'), 'latin1'),
  ],
  [
    '4, in UTF-16',
    Buffer.from(
      `\ufeff${card('FN:Jo Müller', 'TEL;VALUE=uri;TYPE="voice:home":tel:+49 1', 'EMAIL:jo@example.com')}`,
      'utf16le',
    ),
  ],
])('vCard %s', async (_name, source) => {
  expect(await imported(source)).toMatchObject({
    path: 'contacts/Jo Müller.md',
    type: 'contact',
    frontmatter: { email: ['jo@example.com'], phone: ['+49 1'] },
  });
});

test('a Slack export: names, mentions, threads, edits and filters', async () => {
  const [parent, message] = [
    '1740819600.000100',
    (ts, text, more) => ({ type: 'message', user: 'U1', ts, text, ...more }),
  ];
  const first = [
    message(parent, 'Ship it, <@U2>? See <#C2> and <https://example.com?a=1&amp;b=2|the plan> <!here> &lt;3', {
      thread_ts: parent,
    }),
    message('1740819660.000100', `Other news ${FAKE_TOKEN} \`\`\`if (a &lt; b)\n  go()\`\`\``),
    message('1740819720.000100', 'Yes', { thread_ts: parent, user: 'U2' }),
    message('1740819780.000100', '<@U2> has joined', { subtype: 'channel_join' }),
    { text: 'no time' },
  ];
  const files = {
    'users.json': [
      { id: 'U1', name: 'ada', profile: { real_name: 'Ada Lovelace', email: 'ada@example.com' } },
      { id: 'U2', name: 'gb', profile: { real_name: 'George' } },
    ],
    'channels.json': [
      { id: 'C1', name: 'general' },
      { id: 'C2', name: 'random' },
    ],
    'general/2025-03-01.json': first,
    'general/2025-03-02.json': [message('1740906000.000100', 'Shipped', { thread_ts: parent })],
    'random/2025-03-01.json': [message(parent, 'Lunch')],
  };
  const [vault, folder] = [
    await vaultWith({}),
    folderWith(
      Object.fromEntries(Object.entries(files).map(([name, value]) => [name, JSON.stringify(value, null, 4)])),
    ),
  ];
  const { notes, skipped, excluded } = await vault.import([folder], { channels: ['#general'] });
  expect(notes).toHaveLength(2);
  expect(skipped).toHaveLength(1);
  expect(excluded).toBe(1);
  const { body, tags, backlinks, frontmatter } = await vault.show('chat/general/2025-03-01 general.md');
  expect(body).toContain('Ship it, @George? See \\#random and the plan (https://example.com?a=1&b=2) @here \\<3');
  expect(body).toMatch(
    /### ↳ George · 2025-03-01 09:02 UTC\n\n> Yes.*Other news \\\[redacted\]\n>\n> ```\n> if \(a < b\)\n> {3}go\(\)\n> ```\n\n<!-- cairn:end -->\n$/s,
  );
  expect(tags).toEqual([]);
  expect(backlinks).toEqual([notes[1].path]);
  expect(frontmatter.from).toEqual(['Ada Lovelace <ada@example.com>', 'George']);

  write(folder, {
    'general/2025-03-01.json': JSON.stringify([{ ...first[2], text: 'No', edited: { ts: '1740819999.0' } }]),
  });
  expect(await vault.import([folder])).toMatchObject({ added: 1, updated: 1, unchanged: 1, skipped: [] });
  expect(read(vault.root, notes[0].path)).toMatch(/Ship it.*\(edited\).*> No\n.*Other news/s);
});
