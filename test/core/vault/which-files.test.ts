import fs from 'node:fs';
import { expect, test } from 'vitest';
import { folderWith, listed, opened, read, vaultWith, write } from '../../support/files.js';
import { git } from '../../support/processes.js';

test('.gitignore files, the ignore setting and dot-folders are honoured', async () => {
  const notes = [
    'a.md',
    'drafts/b.md',
    'sub/c.secret.md',
    'sub/keep.secret.md',
    'sub/local.md',
    'local.md',
    '.obsidian/d.md',
  ];
  const vault = await vaultWith({
    ...Object.fromEntries(
      [...notes, 'Templates/e.md', 'node_modules/f.md', '.#a.md', '._a.md'].map((path) => [path, 'x']),
    ),
    '.gitignore': '\ufeffdrafts/\r\n*.secret.md\r\n',
    'sub/.gitignore': '!keep.secret.md\n/local.md\n',
    'cairn.yaml': 'ignore: [Templates/]\n',
  });
  expect(await listed(vault)).toEqual(['a.md', 'local.md', 'sub/keep.secret.md']);
  write(vault.root, { 'cairn.yaml': 'ignore: sub\n' });
  expect(await listed(vault)).toEqual(['Templates/e.md', 'a.md', 'local.md']);
});

test('a vault inside a repository follows its rules, unless they hide the whole vault', async () => {
  const top = folderWith({
    '.gitignore': '/docs/old.md\nprivate/\n',
    'docs/old.md': '',
    'docs/new.md': '',
    'private/a.md': '',
  });
  git(top, 'init');
  expect(await listed(await opened(`${top}/docs`))).toEqual(['new.md']);
  expect(await listed(await opened(`${top}/private`))).toEqual(['a.md']);
  expect(git(top, 'status', '--porcelain', '--untracked-files=all')).not.toContain('.cairn');
});

test('no symbolic link is followed', async () => {
  const outside = folderWith({ 'secret.md': 'secret' });
  const vault = await vaultWith({ 'a.md': '[x](../secret.md) [[file]] [[folder/secret]]' });
  fs.symlinkSync(`${outside}/secret.md`, `${vault.root}/file.md`);
  fs.symlinkSync(outside, `${vault.root}/folder`);
  fs.symlinkSync(outside, `${vault.root}/.cairn`);
  fs.symlinkSync('.', `${vault.root}/loop`);
  expect(await listed(vault)).toEqual(['a.md']);
  expect((await vault.show('a')).links.map((link) => link.path)).toEqual([null, null, null]);
  await expect(vault.show(`${outside}/secret.md`)).rejects.toMatchObject({ code: 'not-found' });
  await expect(vault.create('New', { in: 'folder' })).rejects.toMatchObject({ code: 'outside-vault' });
  expect(fs.readdirSync(outside)).toEqual(['secret.md']);
});

test.each([
  ['format: 2\n', 'newer-format', /Upgrade Cairn/],
  ['title: ok\nignore: [unclosed\n', 'bad-settings', /cairn\.yaml:\d/],
  ['ignore: 5\n', 'bad-settings', /ignore: expected a list of patterns \(found 5\)/],
])('the settings %j are refused, and nothing is touched', async (settings, code, message) => {
  const root = folderWith({ 'cairn.yaml': settings });
  await expect(opened(root)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  expect(fs.readdirSync(root)).toEqual(['cairn.yaml']);
  expect(read(root, 'cairn.yaml')).toBe(settings);
});
