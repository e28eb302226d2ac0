import { expect, test } from 'vitest';
import { read, snapshot, vaultWith } from '../../support/files.js';

test.each([
  ['[[old]] [[Old#Part|label]] ![[Old#^b]]', '[[New name]] [[New name#Part|label]] ![[New name#^b]]'],
  ['[[dir/Old]] [[nick]]', '[[to/New name]] [[nick]]'],
  ['| a |\n|---|\n| [[Old\\|x]] |', '| a |\n|---|\n| [[New name\\|x]] |'],
  [
    '[a](dir/Old.md#top "t") [b](<./dir/Old.md>) [c](/dir/Old)',
    '[a](to/New%20name.md#top "t") [b](<./to/New name.md>) [c](/to/New%20name)',
  ],
  ['[a][r]\n\n[r]: dir/Old.md', '[a][r]\n\n[r]: to/New%20name.md'],
  [
    '---\nsee: "[[Old]]" # why\n---\n`[[Old]]` Old\n\n    [[Old]]\n',
    '---\nsee: "[[New name]]" # why\n---\n`[[Old]]` Old\n\n    [[Old]]\n',
  ],
  ['\ufeff> 😀 [[Old]]\r\nmixed\n', '\ufeff> 😀 [[New name]]\r\nmixed\n'],
  [
    '---\nid: x\ncreated: 1616983302480\nupdated: 1616983302480\n---\n[[Old times|Old]]',
    '---\nid: x\ncreated: 1616983302480\nupdated: 1616983302480\n---\n[[Old times|New name]]',
  ],
])('mv rewrites %j, and nothing else', async (before, after) => {
  const vault = await vaultWith({ 'a.md': before, 'dir/Old.md': '---\naliases: [nick]\n---\n# Old\n' });
  expect(await vault.move('Old', 'to/New name')).toMatchObject({
    from: 'dir/Old.md',
    to: 'to/New name.md',
    updated: ['a.md'],
  });
  expect(read(vault.root, 'a.md')).toBe(after);
  expect((await vault.check()).problems).toEqual([]);
});

test("the moved note's own links, and links that its new name would capture, keep their targets", async () => {
  const vault = await vaultWith({
    'a.md': '![i](p.png) [[b]]',
    'p.png': '',
    'far/Plan.md': '',
    'near/b.md': '[[Plan]] [[a]]',
  });
  await vault.move('a.md', 'near/Plan.md');
  expect(read(vault.root, 'near/Plan.md')).toBe('![i](../p.png) [[b]]');
  expect(read(vault.root, 'near/b.md')).toBe('[[far/Plan]] [[near/Plan]]');
});

test('a folder moves whole', async () => {
  const vault = await vaultWith({
    'a.md': '[x](dir/b.md) ![[p.png]]',
    'dir/b.md': '[y](c.md) [z](../a.md)',
    'dir/c.md': '',
    'dir/p.png': '',
  });
  await vault.move('dir', 'deep/er');
  expect(read(vault.root, 'a.md')).toBe('[x](deep/er/b.md) ![[p.png]]');
  expect(read(vault.root, 'deep/er/b.md')).toBe('[y](c.md) [z](../../a.md)');
});

test('mv never overwrites, leaves the vault or breaks a lock, and a dry run changes nothing', async () => {
  const vault = await vaultWith({ 'a.md': '', 'b.md': '[[a]]', 'locked.md': '---\nlocked: true\n---\n[[a]]' });
  const before = snapshot(vault.root);
  for (const [from, to, code] of [
    ['a', 'b', 'exists'],
    ['a', '../a', 'outside-vault'],
    ['a', '.git/a', 'outside-vault'],
    ['locked', 'c', 'blocked'],
  ]) {
    await expect(vault.move(from, to)).rejects.toMatchObject({ code });
  }
  expect(await vault.move('a', 'c', { dryRun: true })).toMatchObject({
    updated: ['b.md'],
    skipped: [{ file: 'locked.md' }],
  });
  expect(snapshot(vault.root)).toEqual(before);
});
