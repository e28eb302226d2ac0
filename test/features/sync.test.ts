import { expect, test } from 'vitest';
import { initVault } from '../../tooling/index.js';
import { folderWith, found, opened, read, snapshot, write } from '../support/files.js';
import { git, twoDevices } from '../support/processes.js';

test('edits travel both ways, and nothing derived is committed', async () => {
  const { laptop, desktop } = await twoDevices({ 'a.md': 'one\n' });
  write(laptop.root, { 'hyvää päivää.md': 'terve\n' });
  write(desktop.root, { 'a.md': 'two\n' });
  expect(await laptop.sync()).toMatchObject({ committed: true, pulled: false, pushed: true, conflicts: [] });
  expect(await desktop.sync()).toMatchObject({ committed: true, pulled: true, pushed: true });
  expect(await laptop.sync()).toMatchObject({ committed: false, pulled: true, pushed: false });
  expect(await laptop.sync()).toMatchObject({ committed: false, pulled: false, pushed: false });
  expect(snapshot(laptop.root)).toEqual(snapshot(desktop.root));
  expect(await found(desktop, 'terve', { refresh: false })).toEqual(['hyvää päivää.md']);
  expect(git(laptop.root, 'ls-files', '-z').split('\0')).toEqual([
    '.gitignore',
    'a.md',
    'cairn.yaml',
    'hyvää päivää.md',
    '',
  ]);
});

test('a conflict stops with both sides intact', async () => {
  const { laptop, desktop, remote } = await twoDevices({ 'a.md': 'one\n' });
  write(laptop.root, { 'a.md': 'laptop\n' });
  write(desktop.root, { 'a.md': 'desktop\n' });
  await laptop.sync();
  await expect(desktop.sync()).rejects.toMatchObject({ code: 'conflict', data: { conflicts: ['a.md'] } });
  expect(read(desktop.root, 'a.md')).toBe('desktop\n');
  expect(git(remote, 'show', 'main:a.md')).toBe('laptop');
  expect(git(desktop.root, 'status', '--porcelain')).toBe('');
});

test('a vault inside a repository commits only its folder', async () => {
  const top = folderWith({ 'code.js': '', 'staged.js': '', 'notes/a.md': '' });
  git(top, 'init');
  git(top, 'add', 'staged.js');
  const vault = await opened((await initVault(`${top}/notes`)).vault);
  expect(await vault.sync()).toMatchObject({ committed: true, pushed: false, remote: null });
  expect(git(top, 'status', '--porcelain')).toBe('A  staged.js\n?? code.js');
});
