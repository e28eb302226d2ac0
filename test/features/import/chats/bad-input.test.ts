import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ObjectSplitter } from '../../../../tooling/features/import/files/json-splitter.js';
import { chat, claudeCodeLog, imported, said, sources, zip } from '../../../support/chats.js';
import { folderWith, opened, snapshot } from '../../../support/files.js';
import { killedAt } from '../../../support/kill.js';
import { cairn } from '../../../support/processes.js';

const GOOD = chat('good', ['Héllo']);
const text = JSON.stringify(GOOD);
const reasons = ({ report }) => report.skipped.map(({ file, reason }) => `${file.split('/').at(-1)}: ${reason}`);

test.each([
  ['a truncated last line', `${claudeCodeLog('good', [{ user: 'Héllo' }])}{"type":"user","mess`, /line 2 is cut off/],
  ['a broken line', `{"type":"us\n${claudeCodeLog('good', [{ user: 'Héllo' }])}`, /line 1 is not valid JSON/],
  ['a broken item', `[{"a": oops}, ${text}]`, /item 1 is not valid JSON/],
  ['an item of the wrong shape', `[{"uuid":"x","chat_messages":5}, ${text}]`, /item 1: chat_messages: expected array/],
  ['a wrong role', JSON.stringify([chat('x', [{ role: 'robot', text: 'a' }]), GOOD]), /item 1: messages\.0\.role/],
  ['a truncated array', `[${text}, {"id":"cut`, /item 2 is cut off/],
  ['an unclosed array', `[${text},`, /cut off after item 1/],
])('%s is reported, and the rest is imported', async (_fault, content, reason) => {
  const result = await imported({ 'a.json': content });
  expect(reasons(result)).toEqual([expect.stringMatching(reason)]);
  expect(said(result.notes.good)).toEqual(['user: Héllo']);
});

test.each([
  ['a BOM and CRLF', `\ufeff${JSON.stringify([GOOD], null, 2).replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['Windows-1252', Buffer.from(text, 'latin1')],
  ['a wrapper', { conversations: [GOOD] }],
])('an export with %s reads like the clean one', async (_form, content) => {
  expect(said((await imported({ export: content })).note)).toEqual(['user: Héllo']);
});

test('an unknown file is named with the reason, and finding nothing exits 1', () => {
  const folder = sources({
    'a.txt': 'plain',
    'b.json': { some: 'thing' },
    'c.json': '',
    'd.json': '[]',
    'e.zip': 'PK\x03\x04broken',
  });
  const { status, json } = cairn(folderWith(), ['--vault', '.', 'import', folder, '--json']);
  expect(status).toBe(1);
  expect(json.error.code).toBe('nothing-imported');
  expect(json.added).toBe(0);
  expect(json.skipped.map(({ reason }) => reason)).toEqual(
    [/not JSON/, /no known/, /empty/, /no conversations/, /zip/i].map((reason) => expect.stringMatching(reason)),
  );
});

test('a zip entry cannot lead out, and a bomb is refused by its limit', async () => {
  const escaping = Buffer.from(
    (await zip({ 'xx/xx/evil.json': chat('evil', ['x']), 'a.json': GOOD }))
      .toString('latin1')
      .replaceAll('xx/xx/', '../../'),
    'latin1',
  );
  let nested = await zip({ 'a.json': GOOD });
  for (let depth = 0; depth < 3; depth++) nested = await zip({ 'in.zip': nested });
  const result = await imported({
    'a.zip': escaping,
    'bomb.zip': await zip({ 'a.json': Buffer.alloc(70 << 20, ' ') }),
    'nested.zip': nested,
  });
  expect(reasons(result)).toEqual(
    [/^evil\.json: .*leads out/, /^bomb\.zip: .*500 times/, /^in\.zip: .*3 zips/].map((reason) =>
      expect.stringMatching(reason),
    ),
  );
  expect(Object.keys(result.notes)).toEqual(['good']);
});

test('objects are found wherever the chunks are cut', () => {
  const item = fc.dictionary(
    fc.string(),
    fc.oneof(fc.jsonValue(), fc.string({ unit: fc.constantFrom(...'\\"{}[]é') })),
    { maxKeys: 3 },
  );
  fc.assert(
    fc.property(fc.array(item, { maxLength: 4 }), fc.integer({ min: 1, max: 9 }), (items, step) => {
      const [bytes, splitter, pieces] = [Buffer.from(JSON.stringify(items)), new ObjectSplitter(), []];
      for (let from = 0; from < bytes.length; from += step)
        pieces.push(...splitter.push(bytes.subarray(from, from + step)));
      expect(pieces.map(String)).toEqual(items.map((one) => JSON.stringify(one)));
    }),
  );
});

test('a kill leaves only whole notes, and the next import finishes the work', async () => {
  const folder = sources({
    'a.json': Array.from({ length: 600 }, (_, n) => chat(`c${n}`, ['Question', 'A long answer. '.repeat(500)])),
  });
  const root = folderWith();
  await killedAt(root, ['import', folder], { step: /^write .*\/conversations\//, nth: 10 });
  for (const [path, content] of Object.entries(snapshot(root)))
    if (path.endsWith('.md')) expect(content).toMatch(/cairn:end -->\n$/);
  const { added, unchanged } = await (await opened(root)).import([folder]);
  expect(added + unchanged).toBe(600);
  expect(unchanged).toBeGreaterThan(0);
  expect(added).toBeGreaterThan(0);
});
