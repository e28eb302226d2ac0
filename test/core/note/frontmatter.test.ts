import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseNote } from '../../../tooling/core/note/parse.js';
import { parseSimpleYaml } from '../../../tooling/core/note/simple-yaml.js';
import { parseYaml } from '../../../tooling/core/note/yaml.js';

const parse = (text, path = 'file name.md') => parseNote(path, Buffer.from(text));
const withFrontmatter = (yaml) => parse(`---\n${yaml}\n---\nBody\n`);

describe('values that are not valid YAML', () => {
  test.each([
    ['title', 'Ledger Core (Split: Reads)'],
    ['title', '*Draft*'],
    ['created', '{{date}}'],
    ['title', '"Quoted" and more'],
    ['title', '[WIP] plan'],
    ['owner', '@team'],
  ])('%s: %s is text, with a warning at its line', (key, value) => {
    const note = withFrontmatter(`status: open\n${key}: ${value}\ntags:\n  - a`);
    expect(note.properties).toEqual({ status: 'open', [key]: value, tags: ['a'] });
    expect(note.findings).toMatchObject([{ line: 3, rule: 'frontmatter', severity: 'warning' }]);
    expect(note.body).toBe('Body\n');
  });

  test('a list keeps its good items', () => {
    expect(withFrontmatter('items:\n  - 1\n  - {{x}}').properties).toEqual({ items: [1, '{{x}}'] });
  });

  test('of a repeated key the last counts', () => {
    expect(withFrontmatter('a: 1\na: 2')).toMatchObject({ properties: { a: 2 }, findings: [{ line: 3 }] });
  });

  test('what cannot be repaired is reported, and the rest is kept', () => {
    const note = withFrontmatter('title: Kept\n}{ nonsense\nmore nonsense');
    expect(note.body).toBe('Body\n');
    expect(note.title).toBe('Kept');
    expect(note.findings.map((finding) => finding.line)).toEqual([3, 4]);
  });

  test('a block that never closes is body, and is reported', () => {
    expect(parse('---\ntitle: x\nBody')).toMatchObject({ body: '---\ntitle: x\nBody', findings: [{ line: 1 }] });
  });
});

test.each([
  '---\nJust prose.\n',
  '---\nJust prose.\n---\nMore.\n',
  '---\n\n# Heading\n\n---\nMore.\n',
  '---\n# Heading\n---\nMore.\n',
  '---\n\nSome words: here.\n\nAnd a second paragraph.\n\n---\n',
  '---\n# Shopping\n\nTodo: buy quinoa\n\n---\nMore.\n',
  '---\n- one\n- two\n---\n',
  '-----\na: b\n-----\n',
])('a note that opens with a rule is all body: %j', (text) => {
  expect(parse(text)).toMatchObject({ body: text, properties: {}, findings: [] });
});

test('a ---js block is never evaluated', () => {
  const text = '---js\n{ title: (globalThis.evaluated = "yes") }\n---\nBody';
  expect(parse(text)).toMatchObject({ body: text, title: expect.not.stringMatching(/^yes$/) });
  expect(withFrontmatter('a: !!js/function "function () { globalThis.evaluated = 1 }"').properties.a).toBeTypeOf(
    'string',
  );
  expect(globalThis.evaluated).toBeUndefined();
});

test.each([
  ['type:', { type: 'note' }],
  ['title: 2024', { title: '2024' }],
  ['title: 1.10', { title: '1.10' }],
  ['id: 007', { id: '007' }],
  ['id: 12345678901234567890', { id: '12345678901234567890' }],
  ['tags: a, b', { tags: ['a', 'b'] }],
  ['tags: a b', { tags: ['a', 'b'] }],
  ['tags: "#a"', { tags: ['a'] }],
  ['tags: #a #b', { tags: ['a', 'b'] }],
  ['tags: [1.10, 007]', { tags: ['1.10', '007'] }],
  ['Tags: [a, A, null, 7]', { tags: ['a', '7'] }],
  ['alias: Other name', { aliases: ['Other name'] }],
  ['aliases: ["Doe, J."]', { aliases: ['Doe, J.'] }],
  ['room: "[[Garden]]"', { room: 'Garden' }],
  ['date: 2024-03-01T23:30:00-08:00', { day: '2024-03-01' }],
  ['created: March 1st, 2024', { day: '2024-03-01' }],
  ['created: 1709251200000', { day: '2024-03-01' }],
  ['date: 01/03/2024', { day: null }],
  ['date: 2024-02-30', { day: null }],
  ['__proto__: {title: Polluted}', { title: 'file name' }],
  ['', { body: 'Body\n', properties: {} }],
])('%j gives a usable value', (yaml, expected) => {
  expect(withFrontmatter(yaml)).toMatchObject(expected);
});

test.each([
  ['---\ntitle: Given\n---\n# Heading', 'Given'],
  ['Intro\n\n## The *first* `heading`', 'The first heading'],
  ['Setext\n===', 'Setext'],
  ['```\n# comment\n```', 'file name'],
  ['- # in a list', 'file name'],
  ['## 09:30\nAn entry', 'file name'],
  ['title:: A Logseq page\nalias:: x\n\n- text', 'A Logseq page'],
])('the title of %j is %j', (text, title) => {
  expect(parse(text).title).toBe(title);
});

test.each([
  ['daily/2024-03-01.md', 'daily'],
  ['202403/20240301.md', 'daily'],
  ['loci/a.locus', 'locus'],
  ['rooms/dev/ROOM.md', 'room'],
  ['rooms/dev/plan.md', 'note'],
  ['skills/a/SKILL.md', 'skill'],
  ['skills/a/references/b.md', 'note'],
  ['archive/facts/a.md', 'fact'],
  ['constructor/a.md', 'note'],
])('%s is a %s', (path, type) => {
  expect(parse('', path).type).toBe(type);
});

const yamlLine = fc.tuple(
  fc.constantFrom('', '', '', '  ', '  ', ' '),
  fc.constantFrom('a: ', 'b: ', 'title: ', 'c:', 'd:', '- ', '- ', 'true: ', 'e:  '),
  fc.string({ unit: fc.constantFrom(...'ab01.e-x :#"\'é[]{}*&!|>,\t\\', 'true', 'Null', '2024-01-01'), maxLength: 4 }),
);
const yamlSource = fc
  .array(yamlLine, { minLength: 1, maxLength: 3 })
  .map((lines) => lines.map((line) => `${line.join('')}\n`).join(''));

test('the shortcut for simple YAML agrees with the parser', () => {
  const simple = fc.sample(yamlSource, 30_000).filter((source) => parseSimpleYaml(source) !== null);
  expect(simple.length).toBeGreaterThan(300);
  for (const source of simple) expect(parseYaml(source), source).toEqual({ ok: true, value: parseSimpleYaml(source) });
});

test('whatever the frontmatter holds, the body survives and the properties are JSON', () => {
  fc.assert(
    fc.property(yamlSource, (source) => {
      const note = parse(`---\n${source}---\nThe body.\n`);
      expect(note.body).toContain('The body.');
      expect(JSON.parse(JSON.stringify(note.properties))).toEqual(note.properties);
    }),
  );
});
