import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scanMarkdown } from '../../../tooling/core/note/scan.js';
import { byRemark, byScan } from '../../support/remark-scan.js';

test.each([
  ['[[Note#Two Words]]', { target: 'Note', anchor: 'Two Words', label: null }],
  ['[[Note#^block|see]]', { target: 'Note', anchor: '^block', label: 'see' }],
  ['![[photo.png|300]]', { target: 'photo.png', embed: true }],
  [
    '| a |\n|---|\n| [[Terms#in/out\\|in and out]] |',
    { target: 'Terms', anchor: 'in/out', label: 'in and out', line: 3 },
  ],
  ['[x](My%20Note.md#A%20B)', { target: 'My Note.md', anchor: 'A B', label: 'x' }],
  ['[x](<My Note.md> "title")', { target: 'My Note.md' }],
  ['[x](100%.md)', { target: '100%.md' }],
  ['[x](what?.md)', { target: 'what?.md' }],
  ['[[C#]]', { target: 'C#', anchor: null }],
  ['[[C##Generics]]', { target: 'C#', anchor: 'Generics' }],
  ['[x][ref]\n\n[ref]: a.md', { target: 'a.md' }],
  ['[[label|dendron://vault/a.b#c]]', { target: 'a.b', anchor: 'c', label: 'label' }],
])('%j is a link', (markdown, link) => {
  expect(scanMarkdown(markdown).links).toMatchObject([link]);
});

test.each([
  '`[[x]] #x`',
  '``a ` [[x]]\n #x``',
  '```\n[[x]] #x\n```',
  '- a\n\n  ~~~\n  [[x]] #x\n  ~~~',
  '> ```\n> [[x]] #x',
  '    [[x]] #x',
  'https://example.com/[x]/#x',
  'https://example.com/?q=[[x]]#x',
  '<https://example.com/[[x]]>',
  '[a](https://example.com/#x)',
  '<!-- [[x]] #x -->',
  '<span title="a #x [[x]]">',
  '\\[[x]] \\#x',
  'issue #123, C#, a#b, &#35;',
])('%j holds no link and no tag', (markdown) => {
  expect(scanMarkdown(markdown)).toMatchObject({ links: [], tags: [] });
  expect(byRemark(markdown)).toMatchObject({ links: [], tags: [] });
});

test('tags nest, and take any script', () => {
  expect(scanMarkdown('#a/b-c, #2024年 and #größe.\n# Heading #in_it').tags).toEqual([
    'a/b-c',
    '2024年',
    'größe',
    'in_it',
  ]);
});

const inline = fc.constantFrom(
  ...[
    'word',
    '[[a]]',
    '![[b|c]]',
    '[[a#h\\|l]]',
    '#tag',
    '#1',
    '`',
    '``',
    '`#c`',
    '[x](y.md)',
    '![i](p.png)',
    '[',
    ']',
    '](z.md)',
  ],
  ...[
    '[ref]',
    '[t][ref]',
    '\\[[e]]',
    '<b>',
    '<i title="#t">',
    '<!-- #c -->',
    'https://e.com/#u',
    '*em*',
    '|',
    '[![i](p.png)](q.md)',
  ],
);
const text = fc.array(inline, { minLength: 1, maxLength: 4 }).map((words) => words.join(' '));
const prefix = fc.constantFrom('', '', '', '# ', '> ', '- ', '  ', '    ', '\t', '1. ', '  - ', '> - ', '\t- ');
const line = fc.oneof(
  { weight: 3, arbitrary: fc.tuple(prefix, text).map((parts) => parts.join('')) },
  fc.constant(''),
  fc
    .tuple(prefix, fc.constantFrom('```', '~~~', '````', '---', '===', '<div>', '<!--', '-->', '[ref]: r.md'))
    .map((parts) => parts.join('')),
  fc.constant('\na | b\n--|--'),
);

test('the scan finds what remark finds', () => {
  fc.assert(
    fc.property(fc.array(line, { maxLength: 8 }), (lines) => {
      expect(byScan(lines.join('\n'))).toEqual(byRemark(lines.join('\n')));
    }),
    { numRuns: fc.readConfigureGlobal().numRuns * 5 },
  );
});

test.each([
  '[',
  '[[',
  '](',
  '[a](',
  '[a](<',
  '[a](b "',
  '`a``',
  '<a ',
  '<a b="',
  '<!--',
  '#',
  ' #',
  '*a',
  '\\',
  ' ',
  '\t',
  '|',
  'http://a',
  '[a]: ',
  '\n',
])('a long run of %j does not stall the scan', (unit) => {
  const run = unit.repeat(200_000);
  expect(scanMarkdown(`# a ${run}b\n\n[x ${run}b\n\n${run}b\n\n# End`).headings[0].depth).toBe(1);
});
