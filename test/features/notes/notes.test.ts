import { expect, test } from 'vitest';
import { listed, read, vaultWith } from '../../support/files.js';

test('list filters by type, tag and folder', async () => {
  const vault = await vaultWith({
    'a.md': '---\nid: 7\ntype: Book\n---\n#x/y',
    'sub/b.md': '#x',
    'subway/c.md': '#xy',
  });
  expect((await vault.list({ type: 'book' })).notes).toEqual([{ path: 'a.md', title: 'a', type: 'Book', id: '7' }]);
  expect(await listed(vault, { tag: 'x' })).toEqual(['a.md', 'sub/b.md']);
  expect((await vault.list({ in: './sub/' })).notes).toEqual([
    { path: 'sub/b.md', title: 'b', type: 'note', id: null },
  ]);
});

test('show takes a path, a name, an alias, a title or an id, and does not guess between equals', async () => {
  const vault = await vaultWith({
    'x/a.md': '---\nid: n1\naliases: [nick]\n---\n# Title\n',
    'x/twin.md': '',
    'y/twin.md': '',
  });
  for (const name of ['x/a.md', 'A', 'nick', 'title', 'n1', '[[a]]', `${vault.root}/x/a.md`]) {
    expect(await vault.show(name)).toMatchObject({
      path: 'x/a.md',
      body: '# Title\n',
      headings: [{ text: 'Title', line: 5 }],
    });
  }
  await expect(vault.show('twin')).rejects.toMatchObject({
    code: 'ambiguous',
    message: expect.stringContaining('y/twin.md'),
  });
});

test.each([
  ['Plain', 'Plain.md'],
  ['Ledger: reads / writes?', 'Ledger reads writes.md'],
  ['../../escape', 'escape.md'],
  ['CON', '_CON.md'],
  ['*Draft* [[x]] #1 C#', 'Draft x 1 C.md'],
  ['会议', '会议.md'],
  ['é'.repeat(150), `${'é'.repeat(100)}.md`],
])('a new note called %j keeps that title', async (title, path) => {
  const vault = await vaultWith({});
  expect(await vault.create(title)).toEqual({ path, title, type: 'note' });
  expect(await vault.show(path, { refresh: false })).toMatchObject({ title, links: [], tags: [] });
});

test('new puts a type in its folder, and never overwrites', async () => {
  const vault = await vaultWith({});
  const { path } = await vault.create('Use it', { type: 'decision', tags: ['#a'], room: 'dev', body: 'Because.' });
  await expect(vault.create('use IT', { type: 'decision' })).rejects.toMatchObject({ code: 'exists' });
  await expect(vault.create('x', { in: '.git' })).rejects.toMatchObject({ code: 'outside-vault' });
  expect(path).toBe('decisions/Use it.md');
  expect(read(vault.root, path)).toBe('---\nroom: dev\ntags:\n  - a\n---\n\n# Use it\n\nBecause.\n');
});
