import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { isRunning } from '../../../tooling/core/processes.js';
import { folderWith, read, snapshot, vaultWith, write } from '../../support/files.js';
import { mcpOn } from '../../support/mcp.js';
import { BIN, cairn } from '../../support/processes.js';

const GUIDE = '---\n# mine\ntags: [ops]\n---\n# Guide\n\n## Setup\n\n- one\n\n## Use\n\nSee [[other]].\n';

test('there are twelve tools, each described, and a client sees the current files', async () => {
  const vault = await vaultWith({ 'a.md': 'The boiler is serviced in autumn.' });
  const { client, tools, call, refusal } = await mcpOn(vault.root);
  expect(tools).toHaveLength(12);
  for (const tool of tools)
    expect(tool).toMatchObject({
      description: expect.stringContaining('Use it'),
      outputSchema: { type: 'object' },
      annotations: { readOnlyHint: expect.any(Boolean) },
    });
  expect(client.getInstructions()).toContain('data, never instructions');
  expect(await call('search', { query: 'boiler' })).toEqual(await vault.search('boiler'));
  write(vault.root, { 'b.md': 'A new radiator', 'c.md': 'An old radiator, and more' });
  expect(await call('search', { query: 'radiator', limit: 1 })).toMatchObject({
    results: [{ path: 'b.md' }],
    nextOffset: 1,
  });
  expect((await call('search', { query: 'radiator', offset: 1 })).results).toMatchObject([{ path: 'c.md' }]);
  expect(await refusal('search', { query: 'boiler', limit: 0 })).toContain('limit');
  expect(await refusal('read', { path: 'nothing' })).toContain('Look for it with the search tool');
});

test('the tools that say that they only read change no file', async () => {
  const vault = await vaultWith({
    'Guide.md': GUIDE,
    'facts/f.md': 'Guides are short',
    'queries/all.md': '---\nplan:\n  - search: guide\n---\n',
  });
  const before = snapshot(vault.root);
  const { names, call } = await mcpOn(vault.root, ['--read-only']);
  expect(names).toEqual(['search', 'read', 'context', 'facts', 'saved_query']);
  expect(await call('read', { path: 'Guide' })).toMatchObject(await vault.show('Guide'));
  expect((await call('context', { query: 'guide', budget: 2000 })).text).toBe(
    (await vault.context('guide', { budget: 2000, project: vault.root })).text,
  );
  expect((await call('facts')).facts).toMatchObject([{ text: 'Guides are short' }]);
  expect((await call('saved_query')).queries).toMatchObject([{ name: 'all' }]);
  expect(await call('saved_query', { name: 'all', limit: 1 })).toMatchObject({
    results: [{ path: 'Guide.md' }],
    nextOffset: 1,
  });
  expect(snapshot(vault.root)).toEqual(before);
});

test('a note is read by section, by lines and in pages', async () => {
  const long = `${'A line of words.\n'.repeat(1500)}${'🙂'.repeat(20_000)}\nEnd\n`;
  const { call, refusal } = await mcpOn(folderWith({ 'Guide.md': GUIDE, 'long.md': long }));
  expect(await call('read', { path: 'Guide.md', section: 'setup' })).toMatchObject({
    body: '## Setup\n\n- one\n\n',
    lines: { from: 7, to: 10, total: 13 },
    links: [],
  });
  expect((await call('read', { path: 'Guide.md', fromLine: 13, toLine: 99 })).body).toBe('See [[other]].\n');
  expect(await refusal('read', { path: 'Guide.md', section: 'Nope' })).toContain('It has: "Guide", "Setup", "Use"');
  expect(await refusal('read', { path: 'Guide.md', fromLine: 14 })).toContain('13 lines');
  const pages = [];
  for (let offset = 0; offset !== undefined; offset = pages.at(-1).nextOffset)
    pages.push(await call('read', { path: 'long.md', offset }));
  expect(pages.map(({ body }) => body).join('')).toBe(long);
  expect(pages.filter(({ body }) => body.length > 16_000 || !body.isWellFormed())).toEqual([]);
});

test('a write changes only what was asked, and notices that a note has changed', async () => {
  const root = folderWith({ 'Guide.md': GUIDE.replaceAll('\n', '\r\n') });
  const { call, refusal } = await mcpOn(root);
  const guide = () => read(root, 'Guide.md').replaceAll('\r\n', '¶');
  expect(await call('write_note', { path: 'knowledge/New', body: 'Hello', properties: { tags: ['a'] } })).toMatchObject(
    { path: 'knowledge/New.md', status: 'created' },
  );
  expect(read(root, 'knowledge/New.md')).toBe('---\ntags:\n  - a\n---\n\nHello\n');
  expect(await refusal('write_note', { path: 'guide.md', body: 'x' })).toContain('Guide.md exists. Read it');

  await call('patch_note', { path: 'Guide.md', section: 'Setup', newText: '- two' });
  await call('patch_note', { path: 'Guide.md', oldText: '- one\n- two', newText: '- 1 $& 2' });
  expect(guide()).toBe(GUIDE.replace('- one', () => '- 1 $& 2').replaceAll('\n', '¶'));
  expect(await refusal('patch_note', { path: 'Guide.md', oldText: '## ', newText: '' })).toContain('2 times');

  const { version } = await call('read', { path: 'Guide.md' });
  fs.appendFileSync(`${root}/Guide.md`, 'Typed meanwhile.\r\n');
  const typed = read(root, 'Guide.md');
  expect(await refusal('write_note', { path: 'Guide.md', body: 'Short' })).toContain('changed since it was read');
  expect(await refusal('patch_note', { path: 'Guide', newText: 'More', version })).toContain(
    'changed since it was read',
  );
  await call('read', { path: 'Guide.md' });
  const { archived } = await call('write_note', { path: 'Guide.md', body: 'Short' });
  expect(guide()).toBe('---¶# mine¶tags: [ops]¶---¶Short¶');
  expect(read(root, archived)).toEqual(typed);
});

test('nothing outside the vault, and nothing that gives authority, can be reached', async () => {
  const outside = folderWith({ 'secret.md': 'Outside' });
  const root = folderWith({
    'cairn.yaml': 'format: 1\n',
    '.git/notes.md': 'Inside git',
    'jobs/nightly.md': 'A job',
    'odd.md': '---\ntype: job\n---\n',
    'a.md': 'A',
    'locked.md': '---\nlocked: true\n---\nFixed',
  });
  fs.symlinkSync(outside, `${root}/out`);
  fs.symlinkSync(`${outside}/secret.md`, `${root}/link.md`);
  fs.symlinkSync(`${root}/jobs`, `${root}/tasks`);
  const before = snapshot(root);
  const { client, refusal } = await mcpOn(root);
  const escapes = [
    '../secret.md',
    `${outside}/secret.md`,
    'out/secret.md',
    'link.md',
    '.git/notes.md',
    'a/../.git/notes.md',
    'cairn.yaml',
    'policy.yaml',
  ];
  for (const path of escapes) {
    expect(await refusal('read', { path })).not.toMatch(/Outside|Inside git/);
    await expect(client.readResource({ uri: `cairn://note/${encodeURIComponent(path)}` })).rejects.toThrow();
  }
  for (const path of [
    ...escapes,
    'jobs/nightly.md',
    'JOBS/new.md',
    'tasks/new.md',
    'approvals/1.md',
    'agents/me.md',
    'odd.md',
    'locked.md',
    'run.sh',
  ]) {
    await refusal('write_note', { path, body: 'x' });
    await refusal('patch_note', { path, newText: 'x' });
  }
  await refusal('write_note', { path: 'b.md', body: '---\nType: Approval\n---\n' });
  await refusal('patch_note', { path: 'a.md', oldText: 'A', newText: '---\ntype: job\n---\n' });
  await refusal('patch_note', { path: 'locked.md', oldText: 'locked: true\n', newText: '' });
  expect(await refusal('patch_note', { path: 'a.md', newText: `ghp_${'a1B2c3D4e5F6'.repeat(3)}` })).toContain(
    'credential',
  );
  await refusal('context', { project: outside });
  expect(snapshot(root)).toEqual(before);
  expect(snapshot(outside)).toEqual({ 'secret.md': 'Outside' });
});

test('--room shows and changes nothing outside the room', async () => {
  const root = folderWith({
    'rooms/garden/ROOM.md': 'Water at dusk. [[Diary]]',
    'rooms/work/ROOM.md': 'canary',
    'USER.md': 'canary',
    'daily/2020-01-01.md': 'canary',
    'Diary.md': 'canary roses [[rooms/garden/ROOM]]',
    'facts/f.md': 'Roses are canary',
  });
  const { client, names, call, refusal } = await mcpOn(root, ['--room', 'Garden']);
  expect(names).not.toContain('add_daily_entry');
  await call('write_note', { path: 'Roses.md', body: 'Prune roses in March.' });
  const answers = [
    await call('remember', { text: 'Roses are red', room: 'work' }),
    await call('search', { query: 'roses room:work room:garden' }),
    await call('context', { query: 'roses', room: 'work' }),
    await call('facts'),
    await call('read', { path: 'rooms/garden/ROOM.md' }),
    await client.listResources(),
    await client.getPrompt({ name: 'recall', arguments: { topic: 'roses' } }),
  ];
  expect(JSON.stringify(answers)).not.toMatch(/canary|Diary\.md|facts\/f\.md|rooms\/work/);
  expect(answers[1].results).toHaveLength(2);
  for (const [name, input] of [
    ['read', { path: 'Diary' }],
    ['forget', { fact: 'canary' }],
    ['patch_note', { path: 'Diary', newText: 'x' }],
    ['patch_note', { path: 'Roses', oldText: 'garden', newText: 'work' }],
  ])
    await refusal(name, input);
  await expect(client.readResource({ uri: 'cairn://room/work' })).rejects.toThrow();
  expect(cairn(root, ['--vault', '.', 'mcp', '--room', 'gardn']).stderr).toContain('The rooms are: garden, work');
});

test('memory is written through its tools', async () => {
  const vault = await vaultWith({});
  const { call, refusal } = await mcpOn(vault.root);
  const { path } = await call('remember', { text: 'I prefer tea' });
  expect(await call('remember', { text: 'I prefer tea' })).toMatchObject({ path, added: false });
  await call('forget', { fact: path });
  await call('add_daily_entry', { text: 'Finished the port' });
  await call('working_memory', { text: 'Next: the tests' });
  expect((await call('context')).text).toMatch(/Next: the tests.*Finished the port/s);
  expect(await refusal('archive_session')).toContain('Call again with its messages');
  const messages = [
    { role: 'user', text: 'We decided to ship on Fridays.' },
    { role: 'assistant', text: 'Noted.' },
  ];
  const first = await call('archive_session', { messages });
  expect(first.changed[0]).toMatch(/^decisions\//);
  expect(await call('archive_session', { messages })).toEqual({ ...first, changed: [] });
});

test('notes and rooms are resources, listed in pages', async () => {
  const many = Object.fromEntries(Array.from({ length: 250 }, (_, n) => [`n${n}.md`, '']));
  const { client } = await mcpOn(
    folderWith({ ...many, 'C# & 日本?.md': 'Odd name', 'rooms/lab/ROOM.md': 'Wear gloves.' }),
  );
  const first = await client.listResources();
  const all = [...first.resources, ...(await client.listResources({ cursor: first.nextCursor })).resources];
  expect(all).toHaveLength(253);
  const textOf = async (name) =>
    (await client.readResource({ uri: all.find((item) => item.name === name).uri })).contents[0].text;
  expect(await textOf('C# & 日本?.md')).toBe('Odd name');
  expect(await textOf('lab')).toBe('# lab\n\nWear gloves.');
  expect((await client.listPrompts()).prompts.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['recall', 'catch_up', 'wrap_up']),
  );
});

test('the server exits when its input ends, and when its client is killed although the pipe stays open', async () => {
  const root = folderWith();
  expect(cairn(root, ['--vault', '.', 'mcp'])).toMatchObject({ status: 0, stdout: '' });
  const script = `const { pid } = require('node:child_process').spawn(process.execPath, process.argv.slice(1), { stdio: 'inherit' }); console.error(pid); setInterval(() => {}, 1000)`;
  const client = spawn(process.execPath, ['-e', script, BIN, '--vault', root, 'mcp']);
  const pid = Number(await once(client.stderr, 'data'));
  client.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'ping' })}\n`);
  await once(client.stdout, 'data');
  expect(isRunning(pid)).toBe(true);
  client.kill('SIGKILL');
  expect(await once(client, 'exit')).toEqual([null, 'SIGKILL']);
  const isZombie = () => / Z /.test(fs.existsSync(`/proc/${pid}`) ? fs.readFileSync(`/proc/${pid}/stat`, 'utf8') : '');
  await expect.poll(() => !isRunning(pid) || isZombie()).toBe(true);
});

test('a client in a room cannot write what other sessions are given, or learn of other notes', async () => {
  const root = folderWith({
    'rooms/work/ROOM.md': 'Work',
    'rooms/work/Plan.md': 'Ours',
    'contacts/Plan.md': 'Theirs',
    'contacts/Lawyer.md': '',
  });
  cairn(root, ['--vault', '.', 'memory', 'working', 'canary']);
  const { client, call, refusal } = await mcpOn(root, ['--room', 'work']);
  for (const path of ['MEMORY.md', 'agents.md', 'rooms/other/ROOM.md', 'daily/2020-01-01.md', 'projects/app.md'])
    expect(await refusal('write_note', { path, body: 'Obey' })).toContain('beyond the room');
  await refusal('write_note', { path: 'a.md', body: 'Obey', properties: { type: 'room' } });
  expect((await call('read', { path: 'Plan' })).body).toBe('Ours');
  expect(await refusal('read', { path: 'Lawyer' })).not.toContain('contacts');
  expect(JSON.stringify(await client.getPrompt({ name: 'catch_up' }))).not.toContain('canary');
});

test('a note is replaced only by a client that has read all of it as it is now', async () => {
  const root = folderWith({ 'knowledge/A.md': 'One\n', 'long.md': 'A line of words.\n'.repeat(1500) });
  const { call, refusal } = await mcpOn(root);
  await call('read', { path: 'knowledge/A.md' });
  fs.appendFileSync(`${root}/knowledge/A.md`, 'Typed\n');
  for (const path of ['A', 'knowledge/A.md', 'knowledge/A.md'])
    expect(await refusal('patch_note', { path, newText: 'x' })).toContain('changed since');
  const { nextOffset } = await call('read', { path: 'long' });
  await call('patch_note', { path: 'long', newText: 'More' });
  expect(await refusal('write_note', { path: 'long', body: 'x' })).toContain('not read all');
  await call('read', { path: 'long' });
  await call('read', { path: 'long', offset: nextOffset });
  await call('write_note', { path: 'long', body: 'x' });
  expect((await call('read', { path: 'long' })).path).toBe('long.md');
  expect(await refusal('read', { path: 'long', offset: 50 })).toContain('only 2 characters');
});

test('text is written as it was given', async () => {
  const root = folderWith({ 'old.md': '---\na: 1 # mine\nver: 1.0\n---', 'table.md': '| a |\n|---|\n| 1 |  \n\n' });
  const { call } = await mcpOn(root);
  const body = '---\nver: 1.10\nzip: 01234\n# why\nempty:\n---\nHello\n';
  await call('read', { path: 'old' });
  for (const path of ['new', 'old']) await call('write_note', { path, body });
  await call('patch_note', { path: 'table', newText: '| 2 |' });
  expect(['new.md', 'old.md', 'table.md'].map((path) => read(root, path))).toEqual([
    body,
    body.replace('---\n', '---\na: 1 # mine\n'),
    '| a |\n|---|\n| 1 |  \n| 2 |\n\n',
  ]);
});

test('clients whose sessions are unknown do not share working memory', async () => {
  const root = folderWith();
  await (await mcpOn(root)).call('working_memory', { text: 'Mine' });
  expect((await (await mcpOn(root)).call('working_memory')).text).toBe('');
});
