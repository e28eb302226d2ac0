import { expect, test } from 'vitest';
import { remove, vaultWith, write } from '../../support/files.js';

const FILES = {
  'Ledger.md': '---\naliases: [Books, in/out]\n---\n',
  'Plan.md': '',
  'work/Plan.md': '',
  'work/deep/Plan.md': '',
  'home/Plan.md': '',
  'archive/Old.md': '',
  'far/away/Old.md': '',
  'guide/index.md': '',
  'My Note.md': '',
  'v1.2.md': '',
  'img/photo.png': '',
  'titled.md': '# A Long Title',
  'pages/term___page.md': '',
  'journals/2024_03_01.md': '',
};

test.each([
  ['a.md', '[[ledger]]', 'Ledger.md'],
  ['a.md', '[[books]]', 'Ledger.md'],
  ['a.md', '[[in/out]]', 'Ledger.md'],
  ['a.md', '[[Plan]]', 'Plan.md'],
  ['work/a.md', '[[Plan]]', 'work/Plan.md'],
  ['work/other/a.md', '[[Plan]]', 'work/Plan.md'],
  ['home/a.md', '[[deep/Plan]]', 'work/deep/Plan.md'],
  ['work/a.md', '[[../Plan]]', 'Plan.md'],
  ['a.md', '[[Old]]', 'far/away/Old.md'],
  ['a.md', '[[v1.2]]', 'v1.2.md'],
  ['a.md', '[[a long title]]', 'titled.md'],
  ['a.md', '![[photo.png]]', 'img/photo.png'],
  ['a.md', '[[term/page]]', 'pages/term___page.md'],
  ['a.md', '[[Mar 1st, 2024]]', 'journals/2024_03_01.md'],
  ['a.md', '---\nsee: "[[Ledger]]"\n---\n', 'Ledger.md'],
  ['a.md', '---\nid: x\ncreated: 1616983302480\nupdated: 1616983302480\n---\n[[the books|Ledger]]', 'Ledger.md'],
  ['work/a.md', '[x](Plan.md)', 'work/Plan.md'],
  ['work/a.md', '[x](/Plan.md)', 'Plan.md'],
  ['work/a.md', '[x](My%20Note.md)', 'My Note.md'],
  ['work/a.md', '[x](../guide/)', 'guide/index.md'],
  ['guide/sub/a.md', '[x](../index.md)', 'guide/index.md'],
  ['guide/a.md', '[x](index.md)', 'guide/index.md'],
  ['a.md', '[x](/en/docs/Guide#top)', 'guide/index.md'],
  ['a.md', '[[Missing|Ledger]]', null],
  ['a.md', '[x](../Ledger.md)', null],
])('in %s, %j leads to %s, which links back', async (from, markdown, path) => {
  const vault = await vaultWith({ ...FILES, [from]: markdown });
  expect((await vault.show(from)).links).toMatchObject([{ path }]);
  if (path?.endsWith('.md')) expect((await vault.show(path)).backlinks).toEqual([from]);
});

test('links follow notes that come and go', async () => {
  const vault = await vaultWith({ 'work/a.md': '[[Plan]]', 'Plan.md': '' });
  expect((await vault.show('Plan.md')).backlinks).toEqual(['work/a.md']);
  write(vault.root, { 'work/Plan.md': '' });
  expect((await vault.show('Plan.md')).backlinks).toEqual([]);
  remove(vault.root, 'work/Plan.md');
  remove(vault.root, 'Plan.md');
  expect((await vault.show('work/a.md')).links).toMatchObject([{ target: 'Plan', path: null }]);
});
