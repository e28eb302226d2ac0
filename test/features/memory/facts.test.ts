import fs from 'node:fs';
import { expect, test } from 'vitest';
import { travelTo } from '../../support/clock.js';
import { folderWith, found, opened, read, remove, snapshot, vaultWith, write } from '../../support/files.js';
import { cairn, converge, start, twoDevices } from '../../support/processes.js';

const texts = async (vault, options) => (await vault.facts(options)).facts.map(({ text }) => text);
const TOKEN = `ghp_${'a1B2c3D4e5F6'.repeat(3)}`;

test('a fact is one file, named from its content', async () => {
  travelTo('2026-03-01T10:00Z');
  const vault = await vaultWith({});
  const options = { category: 'Preference', tags: ['#tools'], source: 'a chat', project: '/home/ada/src/shop' };
  const { path, added } = await vault.remember('I prefer pnpm.', options);
  expect(path).toMatch(/^facts\/i-prefer-pnpm-[\da-f]{8}\.md$/);
  expect(added).toBe(true);
  expect(read(vault.root, path)).toBe(
    '---\ncreated: 2026-03-01\ncategory: preference\ntags:\n  - tools\nproject: shop\nsource: a chat\n---\n\nI prefer pnpm.\n',
  );
  expect((await vault.list({ type: 'fact' })).notes[0].title).toBe('I prefer pnpm.');
  expect(await texts(vault, { project: 'Shop', tag: 'tools', category: 'preference' })).toEqual(['I prefer pnpm.']);
  expect(await texts(vault, { project: 'other' })).toEqual([]);
});

test('a duplicate is recognised, and only what is new about it is written', async () => {
  const vault = await vaultWith({
    'facts/mine.md': '---\n# my comment\ntags: a\n---\nThe API uses “cursor” paging.\n',
  });
  const before = snapshot(vault.root);
  expect(await vault.remember('the api uses  "cursor" paging')).toMatchObject({ path: 'facts/mine.md', added: false });
  expect(snapshot(vault.root)).toEqual(before);
  await vault.remember('The API uses cursor paging', { tags: ['b'], pinned: true });
  expect(read(vault.root, 'facts/mine.md')).toBe(
    '---\n# my comment\ntags:\n  - a\n  - b\npinned: true\n---\nThe API uses “cursor” paging.\n',
  );
});

test.each([
  ['We use C++', 'We use C#'],
  ['Tabs over spaces', 'Spaces over tabs'],
  ['The offset is -5', 'The offset is 5'],
  ['Pin to 1.2', 'Pin to 12'],
  ['我喜欢茶', '我喜欢咖啡'],
  ['!!!', '???'],
  ['Run git branch -d to clean', 'Run git branch -D to clean'],
  ["The delimiter is ';'", "The delimiter is ','"],
  ['Run cd ..', 'Run cd .'],
])('"%s" is not "%s"', async (first, second) => {
  const vault = await vaultWith({});
  await vault.remember(first);
  expect((await vault.remember(second)).added).toBe(true);
  expect(await texts(vault)).toHaveLength(2);
});

test('what was believed on a day is known after changes of mind', async () => {
  const vault = await vaultWith({});
  const berlin = await vault.remember('The office is in Berlin', { date: '2024-01-01' });
  expect((await vault.remember('The office is in Berlin Mitte', { date: '2024-01-02' })).similar[0].path).toBe(
    berlin.path,
  );
  await vault.forget('Mitte');
  await vault.remember('The office is in Lisbon', { date: '2025-01-01', supersedes: berlin.path });
  await vault.remember('The office is in Berlin', { date: '2025-06-01', supersedes: 'Lisbon' });
  const at = async (day) => (await texts(vault, { at: day })).filter((text) => !text.includes('Mitte'));
  expect(await at('2023-12-31')).toEqual([]);
  expect(await at('2024-12-31')).toEqual(['The office is in Berlin']);
  expect(await at('2025-01-01')).toEqual(['The office is in Lisbon']);
  expect(await at('2025-06-01')).toEqual(['The office is in Berlin']);
  expect(await texts(vault)).toEqual(['The office is in Berlin']);
  expect((await found(vault, 'Lisbon')).filter((path) => path.includes('lisbon'))).toEqual([]);
  expect((await vault.facts({ all: true })).facts).toHaveLength(4);
  await expect(vault.remember('Older', { date: '2020-01-01', supersedes: 'Berlin' })).rejects.toThrow(/cannot replace/);
});

test('a link written by hand supersedes too', async () => {
  const vault = await vaultWith({
    'facts/old.md': '---\ncreated: 2024-01-01\n---\nThe port is 80',
    'facts/new.md': '---\ncreated: 2025-01-01\nsupersedes: "[[old]]"\n---\nThe port is 443',
  });
  expect(await texts(vault)).toEqual(['The port is 443']);
  expect(await texts(vault, { at: '2024-06-01' })).toEqual(['The port is 80']);
  expect((await vault.context('port')).text).not.toContain('80');
});

test('strength halves in 30 days, grows with use, and reading changes no file', async () => {
  travelTo('2026-01-01T12:00Z');
  const vault = await vaultWith({});
  for (const text of ['Idle fact', 'Used fact about kiwis']) await vault.remember(text);
  await vault.remember('Pinned fact', { pinned: true });
  const before = snapshot(vault.root);
  const strengths = async () =>
    Object.fromEntries((await vault.facts()).facts.map(({ text, strength }) => [text.split(' ')[0], strength]));
  travelTo('2026-01-31T12:00Z');
  expect(await strengths()).toEqual({ Idle: 0.5, Used: 0.5, Pinned: 1 });
  await vault.context('kiwis');
  await vault.search('kiwis');
  expect(await strengths()).toEqual({ Idle: 0.5, Used: 2, Pinned: 1 });
  travelTo('2026-03-02T12:00Z');
  remove(vault.root, '.cairn');
  expect(await strengths()).toEqual({ Idle: 0.25, Used: 1, Pinned: 1 });
  expect(snapshot(vault.root)).toEqual(before);
});

test('forget archives, and names the candidates when it cannot tell', async () => {
  const vault = await vaultWith({});
  for (const text of ['Staging is on AWS', 'Production is on AWS']) await vault.remember(text);
  await expect(vault.forget('on AWS')).rejects.toMatchObject({ code: 'ambiguous' });
  await expect(vault.forget('tagi')).rejects.toMatchObject({ code: 'not-found' });
  const { archived } = await vault.forget('staging');
  expect(read(vault.root, archived)).toMatch(/until: .*Staging is on AWS/s);
  expect(await texts(vault)).toEqual(['Production is on AWS']);
});

test('a secret, a locked fact and a linked folder are refused, and nothing is written', async () => {
  const vault = await vaultWith({ 'facts/kept.md': '---\nlocked: true\n---\nThe answer is 42' });
  const before = snapshot(vault.root);
  const refusal = await vault.remember(`The token is ${TOKEN}`).catch((error) => error);
  expect(refusal.code).toBe('blocked');
  expect(refusal.message.toLowerCase()).not.toContain('a1b2');
  await expect(vault.remember('The answer is 43', { supersedes: 'kept' })).rejects.toThrow(/locked/);
  await expect(vault.forget('kept')).rejects.toThrow(/locked/);
  await expect(vault.remember(' ')).rejects.toMatchObject({ code: 'usage' });
  expect(snapshot(vault.root)).toEqual(before);

  const outside = folderWith();
  fs.symlinkSync(outside, `${vault.root}/daily`);
  await expect(vault.note('Hello')).rejects.toMatchObject({ code: 'outside-vault' });
  expect(snapshot(outside)).toEqual({});
});

test('two devices that learn one fact on different days agree without a conflict', async () => {
  const { laptop, desktop } = await twoDevices({ 'a.md': 'a' });
  await laptop.remember('Deploys are on Tuesdays', { date: '2026-02-01', source: 'Ada', tags: ['ops'] });
  await desktop.remember('Deploys are on Tuesdays', { date: '2026-01-01', source: 'the wiki', category: 'pattern' });
  await converge(laptop, desktop);
  expect((await laptop.conflicts()).conflicts).toEqual([]);
  const [fact, ...others] = (await laptop.facts()).facts;
  expect(fact.created).toBe('2026-01-01');
  expect(fact.sources.sort()).toEqual(['Ada', 'the wiki']);
  expect(fact.category).toBe('pattern');
  expect(fact.tags).toEqual(['ops']);
  expect(others).toEqual([]);
});

test('processes that write at once lose nothing', async () => {
  const root = folderWith();
  const runs = [1, 2, 3].flatMap((n) => [
    ['note', `Entry ${n}`],
    ['remember', 'One fact'],
  ]);
  const results = await Promise.all(runs.map((args) => start(root, ['--vault', '.', '--json', ...args]).finished));
  expect(results.filter(({ stdout }) => JSON.parse(stdout).added)).toHaveLength(1);
  const { notes } = cairn(root, ['--vault', '.', '--json', 'memory', 'week']).json;
  expect(notes.flatMap(({ text }) => text.match(/Entry \d/g)).sort()).toEqual(['Entry 1', 'Entry 2', 'Entry 3']);
});

const FLAT = `# Memory

## Preferences

- Short answers
- Editors:
  - Helix at home
  - Zed at work
- The token is ${TOKEN}

## Build gotchas

The cache must be cleared after a
change of compiler.

\`\`\`sh
make clean
\`\`\`

Tests need Docker.
Lint runs first.

| Host | Role |
|---|---|
| tern | backups |
`;

test('memory import splits a flat file once, and does not bring back what was forgotten', async () => {
  const root = write(folderWith(), { 'MEMORY.md': Buffer.from(`\ufeff${FLAT.replaceAll('\n', '\r\n')}`, 'utf16le') });
  const vault = await opened(root);
  const before = snapshot(root);
  expect((await vault.importMemory({ dryRun: true })).added).toBe(7);
  expect(snapshot(root)).toEqual(before);
  const report = await vault.importMemory();
  expect(report.facts.map(({ text }) => text)).toEqual([
    'Short answers',
    'Editors: Helix at home',
    'Editors: Zed at work',
    'The cache must be cleared after a change of compiler.\n\n```sh\nmake clean\n```',
    'Tests need Docker.',
    'Lint runs first.',
    'Host: tern; Role: backups',
  ]);
  expect(report.skipped).toEqual([{ line: 9, reason: expect.stringContaining('credential') }]);
  expect(await texts(vault, { category: 'gotcha', tag: 'build-gotchas' })).toHaveLength(4);
  expect((await vault.profile()).facts).toHaveLength(3);
  await vault.forget('Docker');
  expect(await vault.importMemory()).toMatchObject({ added: 0, unchanged: 7 });
  expect(snapshot(root)['MEMORY.md']).toBe(before['MEMORY.md']);
});

test('a replacement is the same kind of fact, and ends the old one only for its own project', async () => {
  const vault = await vaultWith({});
  for (const project of ['billing', 'shop'])
    await vault.remember('Runs on Postgres 15', {
      project,
      category: 'architecture',
      pinned: true,
      date: '2025-01-01',
    });
  await vault.remember('Runs on Postgres 17', { project: 'billing', supersedes: 'Postgres 15', date: '2026-01-01' });
  expect(await texts(vault, { project: 'shop' })).toEqual(['Runs on Postgres 15']);
  expect(await texts(vault, { project: 'billing', at: '2025-06-01' })).toEqual(['Runs on Postgres 15']);
  await vault.remember('Runs on Postgres 18', { supersedes: 'Postgres 17' });
  expect((await vault.facts({ project: 'billing' })).facts).toMatchObject([
    { text: 'Runs on Postgres 18', category: 'architecture', pinned: true },
  ]);
  await expect(vault.remember('Runs on Postgres 30', { date: '2999-01-01' })).rejects.toThrow(/future/);
});

test('memory import keeps what a heading means', async () => {
  const vault = await vaultWith({
    'MEMORY.md':
      '## Things I never want\n- Emoji, or the `<private>` tag\n## Alpha\n- Port 3000\n## Beta\n- Port 3000\n',
  });
  await vault.importMemory();
  expect((await vault.facts()).facts.map(({ text, tags }) => [text, tags]).sort()).toEqual([
    ['Port 3000', ['alpha', 'beta']],
    ['Things I never want: Emoji, or the `<private>` tag', ['things-i-never-want']],
  ]);
});
