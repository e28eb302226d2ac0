import { expect, test } from 'vitest';
import { cloneVault, initVault } from '../../../tooling/index.js';
import { exists, folderWith, listed, opened, read, snapshot, write } from '../../support/files.js';
import { addHook, bareRepository, cairn, commitAll, git, run } from '../../support/processes.js';

const CONFLICTED = '<<<<<<< HEAD\na\n=======\nb\n>>>>>>> other\n';

test.each([
  ['Obsidian', { '.obsidian/app.json': '{}' }],
  ['Logseq', { 'logseq/config.edn': '{}', 'logseq/custom.md': 'not a note' }],
  ['Dendron', { 'dendron.yml': 'version: 5' }],
  ['Foam', { '.foam/templates/new.md': 'not a note' }],
])('init adopts a %s folder, changes no note, and is safe to repeat', async (editor, files) => {
  const root = folderWith({ ...files, 'a.md': '\ufeff---\r\ntitle: a: b\r\n---\r\ntext' });
  const before = snapshot(root);
  expect(await initVault(root)).toMatchObject({ editor, notes: 1, written: ['cairn.yaml', '.gitignore'] });
  const after = snapshot(root);
  expect(after).toMatchObject(before);
  expect(await initVault(root)).toMatchObject({ written: [] });
  expect(snapshot(root)).toEqual(after);
  expect(await listed(await opened(root))).toEqual(['a.md']);
  expect(git(root, 'rev-list', '--all')).toBe('');
});

test('init adds to a .gitignore in its own line ends', async () => {
  const root = folderWith({ '.gitignore': '# mine\r\n*.bak' });
  await initVault(root);
  expect(read(root, '.gitignore')).toMatch(/^# mine\r\n\*\.bak\r\n\.cairn\/\r\n/);
});

test('the pre-commit hook judges the staged bytes', async () => {
  const { vault: root } = await initVault(folderWith({ 'hyvää päivää.md': CONFLICTED }));
  git(root, 'add', '--all');
  write(root, { 'hyvää päivää.md': 'mended, but not staged, with a [[broken link]]' });
  expect(run(root, 'git', ['commit', '-m', 'Test'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('hyvää päivää.md:1: conflict-markers:'),
  });
  expect(commitAll(root)).toMatchObject({ status: 0, stderr: expect.stringContaining('broken-link') });
});

test.each([
  ['.git/hooks', '#!/bin/sh\necho "$(basename "$0")" >> ran.log\ntest ! -e refuse\n'],
  ['.git/hooks', '#!/usr/bin/env bash\necho "$(basename $0)" >> ran.log\n[[ ! -e refuse ]]\n'],
  [
    'my-hooks',
    `#!/usr/bin/env node\nconst fs = require('fs'); fs.appendFileSync('ran.log', 'pre-commit\\n'); process.exit(+fs.existsSync('refuse'))\n`,
  ],
])('a hook that was in %s still runs, once, and can still refuse', async (folder, script) => {
  const root = folderWith({ 'a.md': '' });
  git(root, 'init');
  git(root, 'config', 'core.hooksPath', folder);
  addHook(root, `${folder}/pre-commit`, script);
  await initVault(root);
  await initVault(root);
  expect(commitAll(root).status).toBe(0);
  expect(read(root, 'ran.log')).toBe('pre-commit\n');
  expect(commitAll(write(root, { refuse: '' })).status).toBe(1);
});

test('a hook that cannot find Cairn refuses, and says why', async () => {
  const { vault: root } = await initVault(folderWith({ 'a.md': '' }));
  git(root, 'config', 'cairn.script', '/nowhere/cairn.cjs');
  const PATH = git(root, '--exec-path');
  expect(commitAll(root, [], { env: { PATH } })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('cannot find Cairn'),
  });
});

test('a vault inside a repository uses that repository, and checks only its own folder', async () => {
  const top = folderWith({ 'outside.md': CONFLICTED, 'notes/a.md': '' });
  git(top, 'init');
  await initVault(`${top}/notes`);
  expect(exists(top, 'notes/.git')).toBe(false);
  expect(commitAll(top).status).toBe(0);
  expect(commitAll(write(top, { 'notes/a.md': CONFLICTED })).status).toBe(1);
});

test('clone finds the vault and its branch, installs the hooks and writes nothing', async () => {
  const [top, remote] = [folderWith({ 'vault/cairn.yaml': 'format: 1\n', 'vault/a.md': '' }), bareRepository()];
  git(remote, 'symbolic-ref', 'HEAD', 'refs/heads/master');
  git(top, 'init');
  commitAll(top);
  git(top, 'push', remote, 'main');
  const clone = folderWith();
  const { vault } = await cloneVault(remote, clone);
  expect(vault).toBe(`${clone}/vault`);
  expect(await (await opened(vault)).status()).toMatchObject({
    notes: 1,
    git: { branch: 'main', hooks: true, uncommitted: [] },
  });
  await expect(cloneVault(remote, clone)).rejects.toMatchObject({ code: 'exists' });
  await expect(cloneVault('--upload-pack=touch pwned', folderWith())).rejects.toMatchObject({ code: 'remote-failed' });
});

test('a clone of an empty repository says that it is no vault yet', () => {
  expect(cairn(folderWith(), ['clone', bareRepository(), 'team']).stdout).toMatch(/no vault yet.*cairn init/s);
});
