import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mapMessages } from '../../../tooling/core/conversation/model.js';
import { writeTranscript } from '../../../tooling/core/conversation/write.js';
import { parseNote } from '../../../tooling/core/note/parse.js';
import { parseMarkdown } from '../../../tooling/core/note/remark.js';
import { Scrubber } from '../../../tooling/features/import/chats/scrub.js';
import { at } from '../../support/chats.js';

const PIECES = [
  ...[
    'word',
    ' ',
    '    ',
    '\t',
    '\n',
    '\n',
    '\n\n',
    '\r\n',
    '\u2028',
    '\u00a0',
    '\0',
    '会议😀',
    '# Heading',
    '## User',
    '## Assistant · 2025-03-03 10:00 UTC',
  ],
  ...[
    '---',
    '===',
    '```',
    '~~~js',
    '> ',
    '>',
    '- ',
    '[[link]]',
    '#tag',
    '[a](b.md)',
    '%%',
    '$$',
    '&amp;',
    '&#10;',
    '&lt;',
    '<br>',
    '<!--',
    '-->',
    '<script>',
  ],
  ...[
    '<!-- cairn:end -->',
    '<!-- cairn:user {} -->',
    '<!-- cairn:transcript -->',
    '<details><summary>Reasoning</summary>',
    '</details>',
    '<blockquote>',
    '</code></pre>',
  ],
  ...['<<<<<<< HEAD', '>>>>>>> other', '>'.repeat(70)],
];
const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 8 });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const shared = { text, time: fc.option(fc.nat(500).map(at)) };
const attachments = maybe(
  fc.array(fc.record({ name: text, file: maybe(fc.constant('0a-file.png')) }), { maxLength: 2 }),
);
const fromModel = { ...shared, attachments, model: maybe(fc.constant('model--1')), reasoning: maybe(text) };
const message = fc
  .oneof(
    fc.record({ role: fc.constant('user'), ...shared, attachments }),
    fc.record({ role: fc.constant('assistant'), ...fromModel }),
    fc.record({
      role: fc.constant('tool'),
      ...fromModel,
      tool: fc.record({ name: text, input: text, failed: fc.boolean(), files: maybe(fc.array(text)) }),
    }),
    fc.record({ role: fc.constant('system'), ...shared, kind: fc.constantFrom('task', 'summary', 'notice', 'note') }),
  )
  .map((raw) => new Scrubber().message(raw));
const messages = fc.array(message, { maxLength: 5 });
const threads = fc.record({
  messages,
  branches: fc.array(fc.record({ kind: fc.constant('abandoned'), after: fc.nat(5), messages }), { maxLength: 2 }),
});

const revision = { hash: 'h', count: 1, size: 1, title: '--> <b>', folder: 'files' };
const noteOf = (written) =>
  `---\nprovider: demo\n---\nMine, with #own.\n\n${writeTranscript(written, { revision, links: '', filesAt: 'files' })}\n# After\n`;

test('a note parses back into the same messages, whatever they contain', () => {
  fc.assert(
    fc.property(threads, (written) => {
      const { transcript, tags, links } = parseNote('a.md', Buffer.from(noteOf(written)));
      expect(mapMessages(transcript, ({ line: _line, ...read }) => read)).toEqual(written);
      expect(transcript).toMatchObject({ revision, before: 'Mine, with #own.\n\n', after: '\n# After\n' });
      expect(tags).toEqual(['own']);
      expect(links.filter(({ target }) => target !== 'files/0a-file.png')).toEqual([]);
    }),
    { numRuns: fc.readConfigureGlobal().numRuns * 4 },
  );
});

test('no message swallows what follows it when the note is rendered', () => {
  fc.assert(
    fc.property(threads, (written) => {
      expect(parseMarkdown(noteOf(written)).children.at(-1)).toMatchObject({
        type: 'heading',
        children: [{ value: 'After' }],
      });
    }),
  );
});
