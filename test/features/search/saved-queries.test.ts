import { expect, test } from 'vitest';
import { travelTo } from '../../support/clock.js';
import { folderWith, vaultWith } from '../../support/files.js';
import { cairn } from '../../support/processes.js';

const paths = ({ results }) => results.map(({ path }) => path);
const letter = (from, date) => `---\ntype: letter\nfrom: ${from}\ndate: ${date}\n---\nHello`;
const FILES = {
  'contacts/Ada.md': '---\ntags: [investor]\nemail: ada@example.com\n---\nSee [[Fund]]',
  'contacts/Bob.md': '---\ntags: [friend]\nemail: bob@example.com\n---\n',
  'Fund.md': '---\nstatus: Open\n---\n',
  'new.md': letter('Ada L <ADA@example.com>', '2026-03-10'),
  'old.md': letter('ada@example.com', '2026-01-01'),
  'bob.md': letter('bob@example.com', '2026-03-11'),
  'queries/letters.md': `---
phrasings: [letters from $tag contacts in the last $days days, letters from $tag contacts]
parameters: { tag: , days: 7 }
plan:
  - search: type:contact tag:$tag
  - join: { with: "type:letter", on: from, equals: email }
  - days: $days
  - sort: oldest
---
`,
  'queries/funds.md':
    '---\nplan:\n  - search: type:contact\n  - follow: links\n  - where: { status: open }\n  - limit: 5\n---\n',
  'queries/broken.md': '---\nplan:\n  - grep: x\n---\n',
};

test('a plan runs with its parameters', async () => {
  travelTo('2026-03-14T12:00Z');
  const vault = await vaultWith(FILES);
  expect(paths(await vault.query('letters', { parameters: { tag: 'investor' } }))).toEqual(['new.md']);
  expect(paths(await vault.query('Letters', { parameters: { tag: 'investor', days: 100 } }))).toEqual([
    'old.md',
    'new.md',
  ]);
  expect(paths(await vault.query('funds'))).toEqual(['Fund.md']);
});

test('context runs the query whose phrasing the question has', async () => {
  travelTo('2026-03-14T12:00Z');
  const vault = await vaultWith(FILES);
  const answered = async (question) =>
    (await vault.context(question)).sections.find(({ name }) => name === 'saved query').sources;
  expect(await answered('Show me the letter from investor contacts in the last 100 days?')).toEqual([
    'old.md',
    'new.md',
  ]);
  expect(await answered('letters from friend contacts')).toEqual(['bob.md']);
  expect(await answered('letters to friend contacts')).toEqual([]);
});

test('mistakes are named, and a broken query stops no other', async () => {
  const vault = await vaultWith(FILES);
  await expect(vault.query('letters')).rejects.toThrow('letters needs a value: tag=');
  await expect(vault.query('letters', { parameters: { tag: 'a', days: 'many' } })).rejects.toThrow(/whole number/);
  await expect(vault.query('letters', { parameters: { tga: 'a' } })).rejects.toThrow(/It takes: tag, days/);
  await expect(vault.query('broken')).rejects.toThrow(/queries\/broken.md: plan.0: Unrecognized key: "grep"/);
  await expect(vault.query('nope')).rejects.toThrow(/There are: funds, letters/);
  expect((await vault.queries()).problems).toHaveLength(1);
});

test('a value cannot add a filter to the search', async () => {
  const vault = await vaultWith({ 'knowledge/a.md': 'kiwi', 'facts/b.md': 'kiwi' });
  await vault.saveQuery('known', 'type:knowledge $words');
  for (const words of ['kiwi type:fact', 'kiwi" type:fact "', '-kiwi'])
    expect(paths(await vault.query('known', { parameters: { words } }))).toEqual(['knowledge/a.md']);
});

test('a search that is repeated is suggested until it is saved', () => {
  const root = folderWith({ 'a.md': 'kiwi' });
  const run = (...args) => cairn(root, ['--vault', '.', ...args]);
  expect([1, 2, 3].map(() => run('search', 'kiwi', 'price').stderr.includes("--save 'kiwi price'"))).toEqual([
    false,
    false,
    true,
  ]);
  expect(run('query', '--json').json.suggestions).toEqual([{ search: 'kiwi price', times: 3 }]);
  run('query', 'kiwis', '--save', 'kiwi price');
  expect(run('query', '--json').json.suggestions).toEqual([]);
  expect(paths(run('query', 'kiwis', '--json').json)).toEqual(['a.md']);
});
