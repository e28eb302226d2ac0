import fs from 'node:fs';
import { expect, test } from 'vitest';
import { weekOf } from '../../../tooling/core/text/dates.js';
import { at, chat, imported, sources } from '../../support/chats.js';
import { exists, read, remove, snapshot, write } from '../../support/files.js';
import { cairn } from '../../support/processes.js';

const tool = (name, input, minute, more) => ({
  role: 'tool',
  text: '',
  time: at(minute),
  tool: { name, input, ...more },
});
const user = (text, minute) => ({ role: 'user', text, time: at(minute) });
const project = '/work/ledger';
const SESSIONS = [
  chat(
    'fix',
    [
      user('How does the rounding of totals work?', 0),
      tool('Read', { file_path: '/work/ledger/src/sum.ts' }, 1),
      user('Fix the rounding bug', 2),
      {
        ...tool('Bash', { command: 'npm test', description: 'Test' }, 3, { failed: true }),
        text: 'ran 4\nError: expected 1.01\ndone',
      },
      tool('apply_patch', '*** Begin Patch\n*** Update File: /work/ledger/src/sum.ts\n', 4),
      user('Fix the other bug too', 34),
      { role: 'assistant', model: 'm1', text: 'Done! Totals now round half to even. More follows.', time: at(35) },
    ],
    { project, tokens: { input: 100, output: 20 } },
  ),
  chat('next', [user('Add cents', 120), tool('Edit', { file_path: '/work/ledger/src/sum.ts' }, 121)], {
    project,
    provider: 'other',
  }),
  chat('talk', [user('Name a colour', 24 * 60)]),
];
const ids = async (vault, filters) => (await vault.sessions(filters)).sessions.map(({ id }) => id);

test('a session has a profile, events, phases and a thread', async () => {
  const { vault, notes } = await imported({ 'a.json': SESSIONS });
  const [session] = (await vault.sessions({ note: 'fix' })).sessions;
  expect(session).toMatchObject({
    project,
    durationSeconds: 35 * 60,
    activeSeconds: 5 * 60,
    kind: 'debugging',
    summary: 'How does the rounding of totals work? → Totals now round half to even.',
    models: ['m1'],
    tokens: { input: 100, output: 20, cached: 0 },
    files: ['src/sum.ts'],
    changed: ['src/sum.ts'],
    commands: ['npm test'],
    errors: [{ tool: 'Bash', message: 'Error: expected 1.01' }],
    thread: [notes.fix.path, notes.next.path],
  });
  expect(session.phases.map(({ kind, start }) => [kind, start])).toEqual([
    ['research', at(0)],
    ['debugging', at(2)],
    ['debugging', at(34)],
  ]);
});

test('sessions are filtered, and counted by provider, tool and tag', async () => {
  const { vault, notes } = await imported({ 'a.json': SESSIONS });
  write(vault.root, {
    [notes.fix.path]: read(vault.root, notes.fix.path).replace('title:', 'room: money\ntags: [a/b]\ntitle:'),
  });
  expect(await ids(vault)).toEqual(['talk', 'next', 'fix']);
  expect(await ids(vault, { provider: 'other' })).toEqual(['next']);
  for (const filters of [{ project: 'Ledger' }, { file: 'src/sum.ts' }, { before: '2025-03-04' }])
    expect(await ids(vault, filters)).toEqual(['next', 'fix']);
  for (const filters of [{ tool: 'bash' }, { room: 'money' }, { tag: 'a' }])
    expect(await ids(vault, filters)).toEqual(['fix']);
  expect(await ids(vault, { after: '2025-03-04' })).toEqual(['talk']);
  await expect(vault.sessions({ after: 'soon' })).rejects.toMatchObject({ code: 'usage' });
  const stats = await vault.stats();
  expect(stats).toMatchObject({
    sessions: 3,
    prompts: 5,
    toolCalls: 4,
    errors: 1,
    providers: [{ name: 'demo', sessions: 2 }, { name: 'other' }],
    tags: [{ name: 'a' }, { name: 'a/b' }],
  });
  expect(stats.tools).toContainEqual({ name: 'Bash', sessions: 1, calls: 1, errors: 1 });
});

test("digests cover a day or a week in the reader's time zone", async () => {
  const { vault } = await imported({ 'a.json': SESSIONS });
  expect(await vault.digest('day', { date: '2025-03-03' })).toMatchObject({
    totals: { sessions: 2, prompts: 4 },
    sessions: [{ title: 'Chat fix' }, {}],
  });
  expect(await vault.digest('week', { date: '2025-03-09' })).toMatchObject({
    name: '2025-W10',
    from: '2025-03-03',
    totals: { sessions: 3 },
  });
  const inAuckland = cairn(vault.root, ['--vault', '.', 'digest', 'day', '2025-03-04', '--json'], {
    env: { TZ: 'Pacific/Auckland' },
  });
  expect(inAuckland.json.sessions.map(({ title }) => title)).toEqual(['Chat next', 'Chat talk']);
  expect(['2024-12-30', '2021-01-03'].map((day) => weekOf(day).name)).toEqual(['2025-W01', '2020-W53']);
});

test('the Markdown products follow changes, rewrite only what those touch, and equal a fresh set', async () => {
  const { vault, notes } = await imported({ 'a.json': SESSIONS });
  const products = `${vault.root}/.cairn/products`;
  const untouched = () => fs.statSync(`${products}/days/2025-03-03.md`).ino;
  const before = untouched();
  expect(read(products, 'days/2025-03-03.md')).toContain(notes.fix.path);
  remove(vault.root, notes.talk.path);
  await vault.watch();
  await expect.poll(() => exists(products, 'days/2025-03-04.md')).toBe(false);
  await vault.import([sources({ 'b.json': chat('new', [user('Later', 48 * 60)]) })]);
  expect(untouched()).toBe(before);
  const markdown = () => Object.entries(snapshot(products)).filter(([path]) => path.endsWith('.md'));
  const incremental = markdown();
  remove(vault.root, '.cairn/products');
  await vault.index();
  expect(markdown()).toEqual(incremental);
});

test.each([
  ['a silence', [0, 1, 20, 21, 22, 40], 3, 3],
  ['50 messages', Array(200).fill(0), 100, 50],
  ['an hour', Array.from({ length: 40 }, (_, n) => n * 5), 20, 13],
])('the context of a hit stops at %s', async (_limit, minutes, hit, length) => {
  const { vault } = await imported({
    'a.json': chat(
      'c',
      minutes.map((minute, n) => user(n === hit ? 'needle' : `message ${n}`, minute)),
    ),
  });
  const [{ context, snippet }] = (await vault.search('needle', { context: true })).results;
  expect(context).toHaveLength(length);
  expect(context[Math.floor(length / 2)].text).toBe('needle');
  expect(snippet).toMatch(/^needle/);
});
