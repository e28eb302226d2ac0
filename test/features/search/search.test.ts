import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { found, vaultWith } from '../../support/files.js';

test('a note is one row, with the line and a snippet of its best passage', async () => {
  const filler = 'Nothing to see in this paragraph, which only takes up room.\n\n'.repeat(30);
  const vault = await vaultWith({
    'a.md': `---\ntitle: T\n---\nA retry.\n\n${filler}We **retry** with [jitter](x.md).\n\n${filler}`,
  });
  const [hit, other] = (await vault.search('retry jitter')).results;
  expect(other).toBeUndefined();
  expect(hit).toMatchObject({
    path: 'a.md',
    title: 'T',
    type: 'note',
    line: 66,
    snippet: expect.stringMatching(/^We retry with jitter\./),
  });
  expect(hit.matches.map((range) => hit.snippet.slice(...range))).toEqual(['retry', 'jitter']);
  expect(hit.score).toBeGreaterThan(0);
});

test('the snippet of a very long line holds the match', async () => {
  const vault = await vaultWith({ 'a.md': `first\n${'filler '.repeat(5000)}needle ${'filler '.repeat(5000)}` });
  const [{ line, snippet }] = (await vault.search('needle')).results;
  expect(line).toBe(2);
  expect(snippet).toMatch(/^….{0,100} needle .{0,200}…$/);
});

test.each([
  ['CAFE', 'Un café'],
  ['résumé', 'my resume'],
  ['strasse', 'Die Straße'],
  ['οδος', 'ΟΔΌΣ'],
  ['running', 'She runs'],
  ['abc', 'ＡＢＣ'],
  ['dash', 'em—dash—here'],
  ['the', 'the end'],
  ['会议', '今天的会议记录很长'],
  ['会议 预算', '今天的会议记录很长'],
  ['会议预算', '今天的会议记录很长'],
  ['東京', '明日は東京タワーへ行きます'],
  ['タワー 大阪', '明日は東京タワーへ行きます'],
  ['猫', '我的猫很可爱'],
  ['redis', '我们使用Redis缓存'],
  ['회의', '오늘 회의를 했다'],
  ['हिन्दी', 'यह हिन्दी है'],
  ['zebra absent', 'a zebra'],
  ['lisbon', '---\ncity: Lisbon\n---\n'],
])('%j finds %j', async (query, text) => {
  const vault = await vaultWith({ 'x.md': text, 'y.md': 'unrelated 议员 会长 京都' });
  const { results } = await vault.search(query);
  expect(results).toMatchObject([{ path: 'x.md' }]);
  expect(results[0].matches).not.toEqual([]);
});

test.each([
  ['3.14.2', '3 14 2 and 3.14.2.1 and 13.14.2 and 3.14.20'],
  ['OPS-204', 'OPS 204 and OPS-2040 ops ops'],
  ['fast-check', 'a fast check, fast check, check fast'],
  ['@scope/pkg', 'scope pkg, scope/pkg'],
  ['src/app.ts', 'src app ts, src/app.tsx'],
  ['C++', 'C, C, C and C#'],
  ['C#', 'C, C, C and C++'],
  ['user_id', 'user id, user id'],
])('the note with exactly %s comes first', async (identifier, decoy) => {
  const decoys = Array.from({ length: 90 }, (_, n) => [`decoy${n}.md`, `# ${decoy}\n${decoy}`]);
  const vault = await vaultWith({
    ...Object.fromEntries(decoys),
    'exact.md': `${'Long text. '.repeat(200)}\nWe use ${identifier}.`,
  });
  for (const query of [identifier, `${identifier.toLowerCase()}?`, `"${identifier}"`]) {
    expect((await vault.search(query)).results[0]).toMatchObject({ path: 'exact.md', line: 2 });
  }
});

test('more of the words, and words in the title, rank higher', async () => {
  const others = Object.fromEntries(Array.from({ length: 8 }, (_, n) => [`${n}.md`, 'other things']));
  const vault = await vaultWith({
    ...others,
    'a.md': 'about a ledger',
    'b.md': 'a ledger backup',
    'c.md': '# Ledger backup\ntext',
  });
  expect(await found(vault, 'ledger backup')).toEqual(['c.md', 'b.md', 'a.md']);
  expect(await found(vault, 'ledger backup', { limit: 1 })).toEqual(['c.md']);
});

describe('operators', () => {
  const FILES = {
    'decisions/a.md': '---\ndate: 2024-01-10\nroom: Ops\ntags: [infra/db]\n---\nblue green deploy',
    'daily/2024-03-01.md': 'green blue deploy #infrastructure',
    'my notes/c.md': '---\ncreated: 2023-05-05\n---\ndeploy draft',
    'archive/d.md': 'deploy',
  };
  const [A, B, C, D] = Object.keys(FILES);

  test.each([
    ['deploy', [A, B, C]],
    ['"blue green"', [A]],
    ['“blue green” draft', [A]],
    ['deploy -draft', [A, B]],
    ['deploy -"green blue"', [A, C]],
    ['deploy tag:infra', [A]],
    ['tag:#INFRA/db', [A]],
    ['deploy -tag:infra', [B, C]],
    ['type:decision type:daily', [A, B]],
    ['deploy room:ops', [A]],
    ['deploy -room:ops', [B, C]],
    ['deploy path:"my notes"', [C]],
    ['deploy path:archive', [D]],
    ['deploy after:2024-03-01', [B]],
    ['deploy before:2024-03-01 after:2024', [A]],
    ['-green', [C]],
    ["path:%' tag:_", []],
  ])('%s', async (query, paths) => {
    expect((await found(await vaultWith(FILES), query)).sort()).toEqual(paths.toSorted());
  });

  test('a date that is none is pointed out', async () => {
    expect((await (await vaultWith(FILES)).search('after:lunch')).warnings).toEqual([
      expect.stringContaining('after:lunch is not a date'),
    ]);
  });
});

test('no query is an error', async () => {
  const vault = await vaultWith({ 'a.md': 'open a door and http://x' });
  expect(await found(vault, '"open')).toEqual(['a.md']);
  const pieces = [
    '"',
    "'",
    '-',
    '*',
    '(',
    ')',
    ':',
    '^',
    '\\',
    '\0',
    '\ud800',
    ' ',
    ' ',
    'a',
    'AND',
    'NOT',
    'NEAR',
    'tag:',
    'after:',
    '会',
    '😀',
    '\u0301',
    '+',
  ];
  const examples = ['a AND', "what's (this)?", '*', 'http://x', '', 'a-b '.repeat(5000), '会'.repeat(5000)].map(
    (query) => [query],
  );
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: fc.constantFrom(...pieces) }), async (query) => {
      expect((await vault.search(query, { refresh: false })).results.length).toBeLessThan(2);
    }),
    { examples },
  );
});

test('quotes and minus respect the signs of an identifier', async () => {
  const vault = await vaultWith({ 'a.md': 'C language', 'b.md': 'C++ language', 'c.md': 'C# language' });
  expect(await found(vault, 'language -C++')).toEqual(['a.md', 'c.md']);
  expect(await found(vault, '"C++"')).toEqual(['b.md']);
});
