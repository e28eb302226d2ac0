import { spawnSync } from 'node:child_process';

import fs from 'node:fs';
import { expect, test } from 'vitest';
import { secondsUntilNextPoll } from '../../../tooling/features/device/background/auto-sync.js';
import { cloneVault, initVault } from '../../../tooling/index.js';
import { exists, folderWith, found, move, opened, read, remove, snapshot, write } from '../../support/files.js';
import { gitHttpServer } from '../../support/git-http.js';
import {
  addHook,
  BIN,
  bareRepository,
  cairn,
  commitAll,
  converge,
  git,
  run,
  serve,
  start,
  twoDevices,
} from '../../support/processes.js';

const SECRET = `ghp_${'aB3xK9mQ2'.repeat(4)}`;

test('edits travel both ways, with a useful message, and nothing derived is committed', async () => {
  const { laptop, desktop } = await twoDevices({ 'a.md': 'one\n' });
  write(laptop.root, { 'hyvää päivää.md': 'terve\n', 'a.md~': 'backup' });
  write(desktop.root, { 'a.md': 'two\n' });
  expect(await laptop.sync()).toMatchObject({ committed: true, pulled: false, pushed: true, conflicts: [] });
  expect(git(laptop.root, 'log', '-1', '--format=%s')).toBe('Add hyvää päivää');
  expect(await desktop.sync()).toMatchObject({ committed: true, pulled: true, pushed: true });
  expect(await laptop.sync()).toMatchObject({ committed: false, pulled: true, pushed: false });
  expect(await laptop.sync()).toMatchObject({ committed: false, pulled: false, pushed: false });
  expect(await found(desktop, 'terve', { refresh: false })).toEqual(['hyvää päivää.md']);
  expect(git(laptop.root, 'ls-files', '-z').split('\0')).toEqual([
    '.gitignore',
    'a.md',
    'cairn.yaml',
    'hyvää päivää.md',
    '',
  ]);
  expect(git(laptop.root, 'status', '--porcelain')).toBe('');
  expect(git(laptop.root, 'rev-parse', '--abbrev-ref', '@{u}')).toBe('origin/main');
});

test('two vaults that were begun apart join', async () => {
  const { laptop, remote } = await twoDevices({ 'a.md': 'one\n' });
  const other = await opened((await initVault(folderWith({ 'b.md': 'two\n' }))).vault);
  git(other.root, 'remote', 'add', 'origin', remote);
  expect(await converge(other, laptop)).toMatchObject({ 'a.md': 'one\n', 'b.md': 'two\n' });
});

test.each([[[]], [['--rebase']]])(
  'a plain git pull %j merges with the same driver, and refreshes the index',
  async (flags) => {
    const { laptop, desktop } = await twoDevices({ 'a.md': '---\ntags: [a]\n---\nline\n' });
    await desktop.index();
    write(laptop.root, { 'a.md': '---\ntags: [a, b]\n---\nlaptop\n', 'daily/d.md': '## 10:00\nlate\n' });
    write(desktop.root, { 'a.md': '---\ntags: [a, c]\n---\ndesktop\n', 'daily/d.md': '## 09:00\nearly\n' });
    await laptop.sync();
    commitAll(desktop.root);
    expect(run(desktop.root, 'git', ['pull', ...flags]).status).toBe(0);
    expect(read(desktop.root, 'daily/d.md')).toBe('## 09:00\nearly\n\n## 10:00\nlate\n');
    expect(read(desktop.root, 'a.md')).toMatch(/^---\ntags: \[a, b, c\]\n---\nlaptop\n.*\ndesktop\n/s);
    if (flags.length === 0) expect(await found(desktop, 'late', { refresh: false })).toEqual(['daily/d.md']);
  },
);

test('it merges and tries again when another device pushes first', async () => {
  const { laptop, desktop } = await twoDevices({ 'a.md': 'one\n' });
  write(desktop.root, { 'b.md': 'raced\n' });
  write(laptop.root, { 'c.md': 'mine\n' });
  addHook(
    laptop.root,
    '.git/hooks/pre-push.before-cairn',
    `#!/bin/sh\ncd "${desktop.root}" && "${process.execPath}" "${BIN}" sync\n`,
  );
  expect(await laptop.sync()).toMatchObject({ pulled: true, pushed: true });
  expect(read(laptop.root, 'b.md')).toBe('raced\n');
});

test('an edit saved while it runs is merged, never overwritten', async () => {
  const { laptop, desktop } = await twoDevices({ 'a.md': 'one\n\ntwo\n', 'gone.md': 'old\n' });
  write(desktop.root, { 'a.md': 'ONE\n\ntwo\n', 'new.md': 'theirs\n' });
  remove(desktop.root, 'gone.md');
  await desktop.sync();
  write(laptop.root, { 'b.md': '' });
  addHook(
    laptop.root,
    '.git/hooks/post-commit',
    '#!/bin/sh\nrm "$0"; echo late >> a.md; echo late >> gone.md; echo late > new.md\n',
  );
  expect(await laptop.sync()).toMatchObject({ pulled: true, conflicts: ['new.md'] });
  expect(await converge(laptop, desktop)).toMatchObject({
    'a.md': 'ONE\n\ntwo\nlate\n',
    'gone.md': 'old\nlate\n',
    'new.md': expect.stringMatching(/^late\n.*\ntheirs\n/s),
  });
});

test('a blocked note is held back, with the deletion that may be its old name, and the rest syncs', async () => {
  const { laptop, desktop } = await twoDevices({ 'old.md': 'text\n', 'b.md': 'one\n', 'unrelated.md': 'gone\n' });
  move(laptop.root, 'old.md', 'new.md');
  remove(laptop.root, 'unrelated.md');
  write(laptop.root, { 'new.md': `text\n${SECRET}\n`, 'b.md': 'two\n', 'nested/n.md': '' });
  git(`${laptop.root}/nested`, 'init');
  const { status, stdout } = cairn(laptop.root, ['sync']);
  expect(status).toBe(1);
  expect(stdout).not.toContain(SECRET);
  expect(stdout).toMatch(/nested:1: not-synced: .*new\.md:2: secrets: /s);
  expect(stdout).toContain('old.md:1: not-synced: this change is part of one move with new.md');
  await desktop.sync();
  expect(Object.entries(snapshot(desktop.root)).filter(([path]) => path.endsWith('.md'))).toEqual([
    ['b.md', 'two\n'],
    ['old.md', 'text\n'],
  ]);
  expect(read(laptop.root, 'new.md')).toContain(SECRET);
});

test('a vault inside a repository leaves the work outside it alone', async () => {
  const [top, remote] = [folderWith({ 'code.js': 'one', 'lib.js': 'one', 'my notes/a.md': 'a\n' }), bareRepository()];
  git(top, 'init');
  git(top, 'remote', 'add', 'origin', remote);
  const laptop = await opened((await initVault(`${top}/my notes`)).vault);
  commitAll(top);
  await laptop.sync();
  const desktop = await opened((await cloneVault(remote, folderWith())).vault);
  write(desktop.root, { 'a.md': 'a\nb\n' });
  await desktop.sync();
  write(top, { 'code.js': 'dirty', 'staged.js': '', 'my notes/a.md': 'a\nc\n' });
  git(top, 'add', 'staged.js');
  await laptop.sync();
  expect(read(laptop.root, 'a.md')).toBe('a\nb\nc\n');
  expect(git(top, 'status', '--porcelain')).toBe('M code.js\nA  staged.js');
  expect(git(top, 'check-attr', 'merge', 'my notes/a.md')).toMatch(/cairn$/);
  expect(git(top, 'check-attr', 'merge', 'code.js')).toMatch(/unspecified$/);

  commitAll(write(`${desktop.root}/..`, { 'code.js': 'theirs' }));
  await desktop.sync();
  await expect(laptop.sync()).rejects.toMatchObject({ code: 'conflict', message: expect.stringContaining('code.js') });
  expect(read(top, 'code.js')).toBe('dirty');
});

test('links, modes, and a file that became a folder all arrive', async () => {
  const { laptop, desktop } = await twoDevices({ thing: 'file', 'run.sh': 'echo' });
  remove(laptop.root, 'thing');
  write(laptop.root, { 'thing/a.md': 'inside' });
  fs.chmodSync(`${laptop.root}/run.sh`, 0o755);
  fs.symlinkSync('thing/a.md', `${laptop.root}/link.md`);
  await converge(laptop, desktop);
  expect(fs.readlinkSync(`${desktop.root}/link.md`)).toBe('thing/a.md');
  expect(git(desktop.root, 'status', '--porcelain')).toBe('');
});

test.each([
  [
    'no-identity',
    /git config --global user\.name/,
    (root) => ['user.name', 'user.email'].map((key) => git(root, 'config', key, '')),
  ],
  ['detached-head', /git switch/, (root) => git(root, 'checkout', '--detach')],
  ['git-in-progress', /git rebase --continue/, (root) => run(root, 'git', ['rebase', '--root', '--exec', 'false'])],
  [
    'busy',
    /index\.lock.*stale/,
    (root) => fs.utimesSync(`${write(root, { '.git/index.lock': '' })}/.git/index.lock`, 1e9, 1e9),
  ],
])('%s is explained with its remedy, and nothing is touched', async (code, remedy, cause) => {
  const { laptop } = await twoDevices({ 'a.md': 'one\n' });
  cause(laptop.root);
  const head = git(laptop.root, 'rev-parse', 'HEAD');
  write(laptop.root, { 'a.md': 'two\n' });
  await expect(laptop.sync()).rejects.toMatchObject({ code, message: expect.stringMatching(remedy) });
  expect(git(laptop.root, 'rev-parse', 'HEAD')).toEqual(head);
  expect(read(laptop.root, 'a.md')).toBe('two\n');
});

test("with no remote it commits and says how to add one, and it waits for an editor's lock", async () => {
  const { vault: root } = await initVault(folderWith({ 'a.md': '' }));
  write(root, { '.git/index.lock': '' });
  const { finished } = start(root, ['sync', '--json']);
  await expect.poll(() => exists(root, '.git/cairn/running')).toBe(true);
  setTimeout(() => remove(root, '.git/index.lock'), 300);
  expect(await finished).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('"committed":true'),
    stderr: expect.stringContaining('git remote add'),
  });
});

test('over HTTP it keeps its commit while offline or refused, and pushes it later', async () => {
  const { laptop, desktop, remote } = await twoDevices({ 'a.md': 'one\n' });
  const { url, state } = await gitHttpServer(remote);
  for (const { root } of [laptop, desktop]) git(root, 'remote', 'set-url', 'origin', url);
  for (const [mode, code] of [
    ['down', 'offline'],
    ['refusing', 'login-refused'],
  ]) {
    state.mode = mode;
    write(laptop.root, { [`${mode}.md`]: mode });
    await expect(laptop.sync({ unattended: true })).rejects.toMatchObject({
      code,
      data: { committed: true, pushed: false },
    });
  }
  state.mode = 'open';
  write(desktop.root, { 'a.md': 'two\n' });
  expect(await converge(desktop, laptop)).toMatchObject({
    'a.md': 'two\n',
    'down.md': 'down',
    'refusing.md': 'refusing',
  });
});

test('sync --watch and serve with sync.auto keep two devices level, and failures back off', async () => {
  const { laptop, desktop } = await twoDevices({
    'cairn.yaml': 'sync: {auto: true, quiet_seconds: 0.1, poll_seconds: 0.3}\n',
  });
  await Promise.all([start(laptop.root, ['sync', '--watch', '--poll', '600']).firstLine, serve(desktop.root)]);
  for (const name of ['a.md', 'b.md']) {
    write(laptop.root, { [name]: 'hello' });
    await expect.poll(() => exists(desktop.root, name)).toBe(true);
  }
  expect([0, 1, 2, 20].map((failures) => secondsUntilNextPoll(60, failures))).toEqual([60, 120, 240, 900]);
});

test('a sync that was killed while writing files is finished, and its temporary file is removed', async () => {
  const { laptop, desktop } = await twoDevices({ 'sub/a.md': 'one\n', 'sub/b.md': 'one\n' });
  write(laptop.root, { 'sub/a.md': 'two\n', 'sub/b.md': 'two\n' });
  await laptop.sync();
  git(desktop.root, 'fetch');
  const [from, to] = ['HEAD', 'FETCH_HEAD'].map((name) => git(desktop.root, 'rev-parse', name));
  const temporary = (pid) => `sub/.cairn-${pid}-0123456789ab.tmp`;
  const [ended, running] = [temporary(spawnSync('git', ['--version']).pid), temporary(process.pid)];
  write(desktop.root, {
    '.git/cairn/journal': JSON.stringify({ from, to }),
    'sub/a.md': 'two\n',
    [ended]: 'tw',
    [running]: '',
  });
  expect(await desktop.sync()).toMatchObject({ committed: false, pulled: true, conflicts: [] });
  expect(Object.entries(snapshot(desktop.root)).filter(([path]) => path.startsWith('sub/'))).toEqual([
    [running, ''],
    ['sub/a.md', 'two\n'],
    ['sub/b.md', 'two\n'],
  ]);
});
