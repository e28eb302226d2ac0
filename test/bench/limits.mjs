// Input at and beyond each limit, and long lines made to stall a pattern. Each must end with a result or a clear error, within a cap.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { report } from './workbench.mjs';

const [CAP_MS, CAP_MEGABYTES, LINE] = [60_000, 1024, 200_000];
const UNITS = [
  'a',
  ' ',
  '[',
  '[[a',
  '](',
  '<',
  '<a ',
  '<private>',
  '`',
  '*a ',
  '_',
  '> ',
  '- ',
  '#',
  '$',
  '%%',
  '\\',
  '|',
  '"',
  'a:',
  'a=',
  'a@',
  'a.',
  'a/',
  '1',
  ' -p',
  '\n',
  'key ',
];
const many = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join('');
const chat = (text) =>
  JSON.stringify({
    id: 'a',
    created: '2025-01-01',
    messages: [
      { role: 'user', text },
      { role: 'assistant', text },
    ],
  });
const mail = (text) => `From: a@example.com\nSubject: ${text.slice(0, 9000).replaceAll('\n', ' ')}\n\nx${text}x`;
const event = (lines) =>
  `BEGIN:VCALENDAR\nBEGIN:VEVENT\nUID:a\nDTSTART:20250101T090000Z\n${lines}\nEND:VEVENT\nEND:VCALENDAR`;
const asNote = (text) => [{ 'a.md': text }, ['index'], ['check']];
const asExport = (text) => [{ 'in/a': text }, ['import', 'in']];

/** Each is the files of a vault, and the commands to run there. */
const BEYOND = {
  'a note of 49 MB': () => asNote('Some words here.\n\n'.repeat(2_850_000)),
  'a note of 51 MB': () => asNote('a'.repeat(51 * 2 ** 20)),
  'deep YAML': () => asNote(`---\na: ${'['.repeat(50_000)}\n---\n`),
  'deep quotes': () => asNote('> '.repeat(100_000)),
  'YAML aliases': () =>
    asNote(`---\na0: &a0 x\n${many(30, (at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}, *a${at}]\n`)}---\n`),
  'long frontmatter': () => asNote(`---\n${many(100_000, (at) => `k${at}: v\n`)}---\n`),
  'a page of 3 MB that embeds itself': () => [
    { 'a.md': '![[a]] word\n\n'.repeat(240_000), 'b.md': '![[b]]\n\n![[a]]\n\n'.repeat(500) },
    ['site', 'build', '--out', '../site'],
  ],
  'a long query and fact': () => [
    { 'a.md': 'w1' },
    ['search', many(10_000, (at) => `w${at} `)],
    ['remember', 'a '.repeat(3000)],
  ],
  'a conversation of 257 MB': () =>
    asExport(`{"id":"a","messages":[{"role":"user","text":"${'a'.repeat(257 * 2 ** 20)}"}]}`),
  'deep JSON': () => asExport(`{"id":"a","messages":${'['.repeat(1e6)}${']'.repeat(1e6)}}`),
  'a mail of 65 MB': () => asExport(mail('word\n'.repeat(13 * 2 ** 20))),
  'deep HTML in mail': () => asExport(`Content-Type: text/html\n${mail('<div>'.repeat(50_000))}`),
  'an event each second': () => asExport(event('RRULE:FREQ=SECONDLY')),
  'an event on 30 February': () => asExport(event('RRULE:FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30')),
  'a skill of 513 KB': () => [{ '.in/SKILL.md': 'a'.repeat(513 * 1024) }, ['skill', 'import', '.in']],
  'deep and long commands': () => [
    {},
    ...['$('.repeat(30_000), 'ls;'.repeat(30_000), 'env '.repeat(20_000), 'a'.repeat(110_000)].map((text) => [
      'policy',
      'test',
      '--shell',
      text,
    ]),
  ],
  'a deep condition, a runaway pattern': () => [
    {},
    ['wait', 'not '.repeat(900)],
    ['wait', `output: echo ${'a'.repeat(50)} ~=/(a+)+b/`, '--timeout', '1s'],
  ],
};

export default function limits(bench) {
  function attempt([files, ...commands]) {
    const vault = path.join(bench.folder('limit'), 'vault');
    for (const [name, text] of Object.entries({ 'cairn.yaml': '', ...files })) {
      fs.mkdirSync(path.dirname(path.join(vault, name)), { recursive: true });
      fs.writeFileSync(path.join(vault, name), text);
    }
    const times = commands.map((args) => {
      const [node, ...rest] = bench.cairn(vault, '--json', ...args);
      const started = performance.now();
      const { stdout, status } = spawnSync(node, [`--max-old-space-size=${CAP_MEGABYTES}`, ...rest], {
        cwd: vault,
        env: bench.env,
        timeout: CAP_MS,
        killSignal: 'SIGKILL',
        maxBuffer: 1 << 28,
      });
      return status === null || status > 2 || stdout.includes('"code":"internal"')
        ? Number.POSITIVE_INFINITY
        : performance.now() - started;
    });
    fs.rmSync(path.dirname(vault), { recursive: true });
    return times;
  }
  for (const [name, make] of Object.entries(BEYOND))
    report(name, Math.max(...attempt(make())), 'ms', { limit: CAP_MS });

  // All units at once: a quadratic pattern on any one of them shows as four times the time for twice the length.
  const each = (length, name, make) =>
    Object.fromEntries(UNITS.map((unit, at) => [name(at), make(unit.repeat(length / unit.length), at)]));
  const doors = {
    notes: (length) => [
      each(
        length,
        (at) => `n${at}.md`,
        (text) => `---\ntitle: x${text.slice(0, length / 4).replaceAll('\n', ' ')}x\n---\nheron ${text}x`,
      ),
      ['index'],
      ['check'],
      ['search', 'heron'],
      ['context', 'heron'],
      ['curate'],
    ],
    chats: (length) => [
      each(
        length,
        (at) => `.in/c${at}`,
        (text, at) => chat(`I prefer ${text}x`).replace('"a"', at),
      ),
      ['import', '.in'],
      ['distill'],
    ],
    mail: (length) => [each(length, (at) => `.in/m${at}.eml`, mail), ['import', '.in']],
    'events and cards': (length) => {
      const line = (text) => text.replaceAll('\n', '\\n');
      const cards = each(
        length,
        (at) => `.in/v${at}`,
        (text, at) => `BEGIN:VCARD\nFN:n${at}\nNOTE:${line(text)}\nX;${line(text)}\nEND:VCARD`,
      );
      return [
        {
          ...cards,
          ...each(
            length,
            (at) => `.in/e${at}`,
            (text, at) => event(`DESCRIPTION:${line(text)}`).replace('UID:a', `UID:${at}`),
          ),
        },
        ['import', '.in'],
      ];
    },
  };
  for (const [door, make] of Object.entries(doors)) {
    const [short, long] = [attempt(make(LINE / 2)), attempt(make(LINE))];
    for (const [at, [command]] of make(100).slice(1).entries())
      report(`Long lines in ${door}: ${command}`, long[at], 'ms', {
        baseline: short[at],
        of: 'half as long',
        ratio: 2.5,
      });
  }
}
