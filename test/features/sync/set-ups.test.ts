import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { cloneVault } from '../../../tooling/index.js';
import { FAKE_TOKEN } from '../../support/devices.js';
import { exists, folderWith, move, read, remove, write } from '../../support/files.js';
import { everythingIn } from '../../support/filters.js';
import { needs } from '../../support/needs.js';
import { addHook, cairn, commitAll, converge, git, run, start, synced, twoDevices } from '../../support/processes.js';
import { sshServer } from '../../support/sshd.js';

test('an ignored file stays private and in place when another device uses its name, until it is given up', async () => {
  const { laptop, desktop, remote } = await twoDevices({});
  write(desktop.root, { '.git/info/exclude': 'scratch*\n', 'scratch.md': 'notice\n' });
  for (const text of ['shared\n', 'shared again\n']) {
    write(laptop.root, { 'scratch.md': text });
    await laptop.sync();
    expect((await desktop.sync()).problems).toMatchObject([{ path: 'scratch.md', severity: 'warning' }]);
    fs.appendFileSync(`${desktop.root}/scratch.md`, 'notice\n');
    await desktop.sync();
  }
  expect(cairn(desktop.root, ['status']).stdout).toMatch(/^Not synced +scratch\.md: /m);
  move(desktop.root, 'scratch.md', 'scratch 2.md');
  expect(await desktop.sync()).toMatchObject({ committed: false, problems: [] });
  expect(read(desktop.root, 'scratch.md')).toBe('shared again\n');
  expect(read(desktop.root, 'scratch 2.md')).toBe('notice\n'.repeat(3));
  expect((await synced(desktop, { 'scratch.md': 'notice\n' })).problems).toMatchObject([{ path: 'scratch.md' }]);
  expect(everythingIn(remote)).not.toContain('notice');
});

test.each([
  ['drops the rule', (root) => write(root, { 'work/.gitignore': '' })],
  ['negates it', (root) => write(root, { 'work/.gitignore': '!private/\n' })],
  ['moves its folder', (root) => move(root, 'work', 'job')],
  ['makes a file of that name', (root) => write(root, { 'work/private': 'file' })],
])('what is ignored here is not pushed when another device %s', async (_case, change) => {
  const { laptop, desktop, remote } = await twoDevices({ 'work/.gitignore': 'private/\n', 'work/a.md': 'a\n' });
  write(desktop.root, { 'work/private/doubts.md': 'colleague\n' });
  change(laptop.root);
  for (const device of [laptop, desktop, desktop]) await device.sync();
  expect(read(desktop.root, 'work/private/doubts.md')).toBe('colleague\n');
  expect(everythingIn(remote)).not.toContain('colleague');
});

test.each(['--skip-worktree', '--assume-unchanged'])(
  'an edit under %s is merged with, and never pushed',
  async (flag) => {
    const { laptop, desktop, remote } = await twoDevices({ 'a.md': 'one\n\ntwo\n', 'b.md': 'b\n' });
    git(desktop.root, 'update-index', flag, 'a.md', 'b.md');
    write(desktop.root, { 'a.md': 'one\n\ntwo\nprivate\n', 'b.md': 'private\n' });
    write(laptop.root, { 'a.md': 'ONE\n\ntwo\n' });
    remove(laptop.root, 'b.md');
    for (const device of [laptop, desktop, desktop]) await device.sync();
    expect([read(desktop.root, 'a.md'), read(desktop.root, 'b.md')]).toEqual(['ONE\n\ntwo\nprivate\n', 'private\n']);
    expect(everythingIn(remote)).not.toContain('private');
  },
);

test.each(['--no-sparse-index', '--sparse-index'])(
  'a sparse clone (%s) gets its folders alone, and deletes no other',
  async (flag) => {
    const { laptop, desktop, remote } = await twoDevices({ 'home/a.md': 'a\n', 'work/b.md': 'b\n' });
    git(desktop.root, 'sparse-checkout', 'set', flag, 'work');
    write(laptop.root, { 'home/a.md': 'A\n', 'home/new.md': 'new\n', 'work/c.md': 'c\n' });
    await laptop.sync();
    write(desktop.root, { 'work/b.md': 'B\n', 'facts/f.md': 'fact\n' });
    expect((await desktop.sync()).problems).toMatchObject([
      { path: 'facts/f.md', message: expect.stringContaining('sparse-checkout add facts') },
    ]);
    expect(await desktop.sync()).toMatchObject({ committed: false });
    expect([exists(desktop.root, 'home'), exists(desktop.root, 'work/c.md')]).toEqual([false, true]);
    expect(git(remote, 'show', 'main:home/a.md', 'main:home/new.md', 'main:work/b.md')).toBe('A\nnew\nB');
    git(desktop.root, 'sparse-checkout', 'add', 'facts', 'home');
    expect(await converge(desktop, laptop)).toMatchObject({ 'facts/f.md': 'fact\n', 'home/new.md': 'new\n' });
  },
);

test('a submodule arrives, moves on and goes, and no device takes a step back', async () => {
  const { laptop, desktop, remote } = await twoDevices({});
  const team = folderWith({ 'rules.md': 'one\n' });
  git(team, 'init');
  commitAll(team);
  const submodule = (root, ...args) => git(root, '-c', 'protocol.file.allow=always', 'submodule', ...args);
  const level = async () => {
    await laptop.sync();
    await desktop.sync();
    expect(await desktop.sync()).toMatchObject({ committed: false });
  };
  submodule(laptop.root, 'add', team, 'team');
  await level();
  submodule(desktop.root, 'update', '--init');
  commitAll(write(team, { 'rules.md': 'two\n' }));
  git(`${laptop.root}/team`, 'pull');
  await level();
  expect(git(remote, 'rev-parse', 'main:team')).toBe(git(team, 'rev-parse', 'HEAD'));
  git(laptop.root, 'rm', 'team');
  await level();
  expect(git(remote, 'ls-tree', 'main', 'team')).toBe('');
});

test.runIf(process.platform === 'linux')(
  'a name that is not UTF-8 arrives, merges and goes under that name',
  async () => {
    const { laptop, desktop } = await twoDevices({});
    const folder = ({ root }) => Buffer.concat([Buffer.from(root), Buffer.from('/caf\xe9', 'latin1')]);
    const file = (device) => Buffer.concat([folder(device), Buffer.from('/men\xfc.md', 'latin1')]);
    const level = async () => {
      for (const device of [laptop, desktop, laptop]) await device.sync();
    };
    fs.mkdirSync(folder(laptop));
    fs.writeFileSync(file(laptop), 'soup\nfish\n');
    await level();
    fs.writeFileSync(file(laptop), 'SOUP\nfish\n');
    fs.writeFileSync(file(desktop), 'soup\nFISH\n');
    await level();
    expect(fs.readFileSync(file(laptop), 'utf8')).toBe('SOUP\nFISH\n');
    expect(git(laptop.root, 'ls-files', 'caf*')).toBe('"caf\\351/men\\374.md"');
    fs.rmSync(file(laptop));
    await level();
    expect(fs.existsSync(folder(desktop))).toBe(false);
  },
);

test('merges are signed, an unsigned arrival is refused on request, and the post-merge hook runs', async () => {
  const { laptop, desktop } = await twoDevices({});
  needs('ssh-keygen');
  const keys = folderWith();
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', `${keys}/key`]);
  write(keys, { signers: `test@example.com ${read(keys, 'key.pub')}` });
  const settings = {
    'gpg.format': 'ssh',
    'user.signingkey': `${keys}/key`,
    'commit.gpgsign': 'true',
    'gpg.ssh.allowedSignersFile': `${keys}/signers`,
  };
  for (const pair of Object.entries(settings)) git(desktop.root, 'config', ...pair);
  addHook(desktop.root, '.git/hooks/post-merge.before-cairn', '#!/bin/sh\ntouch .git/merged\n');
  await synced(laptop, { 'a.md': 'a' });
  await synced(desktop, { 'b.md': 'b' });
  expect(git(desktop.root, 'log', '-1', '--format=%G? %s')).toBe('G Merge changes from another device');
  expect(exists(desktop.root, '.git/merged')).toBe(true);
  git(desktop.root, 'config', 'merge.verifySignatures', 'true');
  await synced(laptop, { 'c.md': 'c' });
  await expect(desktop.sync()).rejects.toThrow('no good signature');
  expect(exists(desktop.root, 'c.md')).toBe(false);
});

test('over ssh it syncs, and tells a refused key from a server that is down', async () => {
  const { laptop, desktop, remote } = await twoDevices({ 'a.md': 'one\n\ntwo\n' });
  const { urlOf, commandFor, stop } = await sshServer();
  for (const { root } of [laptop, desktop]) {
    git(root, 'remote', 'set-url', 'origin', urlOf(remote));
    git(root, 'config', 'core.sshCommand', commandFor('known'));
  }
  write(laptop.root, { 'a.md': 'ONE\n\ntwo\n' });
  write(desktop.root, { 'a.md': 'one\n\nTWO\n' });
  expect(await converge(laptop, desktop)).toMatchObject({ 'a.md': 'ONE\n\nTWO\n' });
  git(laptop.root, 'config', 'core.sshCommand', commandFor('unknown'));
  await expect(laptop.sync({ unattended: true })).rejects.toMatchObject({ code: 'login-refused' });
  await stop();
  await expect(desktop.sync({ unattended: true })).rejects.toMatchObject({ code: 'offline' });
});

test.each(['cairn.yaml', 'policy.yaml'])(
  'a broken %s stops no sync, lifts no rule, and its repair arrives',
  async (file) => {
    const { laptop, desktop, remote } = await twoDevices({
      'policy.yaml': 'checks: {locked: [a.md]}\n',
      'a.md': 'one\n',
    });
    const push = (text) => {
      git(desktop.root, 'pull');
      commitAll(write(desktop.root, { [file]: text }), ['--no-verify']);
      git(desktop.root, '-c', 'core.hooksPath=none', 'push');
    };
    const good = read(laptop.root, file);
    push('sync: [');
    cairn(laptop.root, ['sync']);
    write(laptop.root, { 'a.md': 'two\n', 'b.md': 'free\n' });
    const { status, json } = cairn(laptop.root, ['sync', '--json']);
    expect([status, json.pushed, json.problems.map(({ path }) => path)]).toEqual([1, true, ['a.md', file]]);
    expect((await cloneVault(remote, folderWith())).hooks).toContain('pre-commit');
    await start(laptop.root, ['sync', '--watch', '--poll', '0.2']).firstLine;
    push(good);
    await expect.poll(() => read(laptop.root, file)).toBe(good);
  },
);

test('a conflict under a long name, or in a hidden folder, is listed', async () => {
  const long = `${'あ'.repeat(82)}.png`;
  const files = (text) => ({
    [long]: `\0${text}`,
    '.obsidian/app.json': `{"a":"${text}"}`,
    '.obsidian/graph.json': `{"scale":"${text}"}`,
  });
  const { laptop, desktop } = await twoDevices(files('base'));
  write(laptop.root, files('one'));
  write(desktop.root, files('two'));
  await converge(laptop, desktop);
  expect((await laptop.conflicts()).conflicts.map(({ path }) => path)).toEqual(['.obsidian/app.json', long]);
  for (const path of [long, '.obsidian/app.json']) await laptop.resolve(path, { keep: 'other' });
  expect([read(laptop.root, long), read(laptop.root, '.obsidian/app.json')]).toEqual(['\0two', '{"a":"two"}']);
});

test('a name that this disk cannot hold stops nothing, and is not taken for deleted', async () => {
  const { laptop, desktop, remote } = await twoDevices({});
  const name = `${'n'.repeat(300)}.md`;
  git(write(laptop.root, { 'a.md': 'a\n' }), 'add', 'a.md');
  git(laptop.root, 'update-index', '--add', '--cacheinfo', `100644,${git(laptop.root, 'rev-parse', ':a.md')},${name}`);
  for (const args of [['commit', '-m', 'Add'], ['push']]) git(laptop.root, '-c', 'core.hooksPath=none', ...args);
  for (const _ of [1, 2]) expect(await desktop.sync()).toMatchObject({ committed: false, problems: [{ path: name }] });
  expect(read(desktop.root, 'a.md')).toBe('a\n');
  expect(git(remote, 'ls-tree', '--name-only', 'main')).toContain(name);
});

test('a file that the server refuses is taken out of the waiting commits, which keep their history', async () => {
  const { laptop, remote } = await twoDevices({});
  addHook(
    remote,
    'hooks/pre-receive',
    '#!/bin/sh\nread old new ref\n! git log --name-only $old..$new | grep -x film.mp4 | sed "s/.*/error: File & is too large/" | grep .\n',
  );
  git(laptop.root, 'remote', 'set-url', 'origin', `${remote}/nowhere`);
  for (const files of [{ 'a.md': 'one\n', 'film.mp4': 'frames' }, { 'a.md': 'two\n' }])
    await expect(synced(laptop, files)).rejects.toMatchObject({ code: 'offline' });
  git(laptop.root, 'remote', 'set-url', 'origin', remote);
  expect(await laptop.sync()).toMatchObject({
    pushed: true,
    problems: [{ path: 'film.mp4', message: expect.stringContaining('too large') }],
  });
  expect(git(remote, 'show', 'main~1:a.md', 'main:a.md')).toBe('one\ntwo');
  expect(await laptop.sync({ unattended: true })).toMatchObject({ committed: false, problems: [{ path: 'film.mp4' }] });
  expect(read(laptop.root, 'film.mp4')).toBe('frames');
});

test('commits that were made by hand are made again only on request, with their messages and authors', async () => {
  const { laptop, desktop, remote } = await twoDevices({ 'old.md': 'some text\n' });
  move(laptop.root, 'old.md', 'new.md');
  commitAll(write(laptop.root, { 'a.md': 'a\n', 'new.md': `some text\n${FAKE_TOKEN}\n` }), [
    '--no-verify',
    '--author=Phone <p@example.com>',
  ]);
  await synced(desktop, { 'b.md': 'b\n' });
  await expect(laptop.sync()).rejects.toThrow('--remake');
  const before = git(laptop.root, 'rev-parse', 'HEAD');
  const { problems, notices } = await laptop.sync({ remake: true });
  expect(problems.map(({ path }) => path)).toEqual(['new.md', 'old.md']);
  expect(git(laptop.root, 'rev-parse', /refs\/cairn\/\S+\w/.exec(notices[0])[0])).toBe(before);
  expect(git(remote, 'log', '--format=%an %s', 'main', '--', 'a.md')).toBe('Phone Test');
  expect(git(remote, 'show', 'main:old.md', 'main:b.md')).toBe('some text\nb');
  expect(everythingIn(remote)).not.toContain(FAKE_TOKEN);
});

test("when the person's own hook refuses the commit, what others pushed still arrives", async () => {
  const { laptop, desktop } = await twoDevices({ 'a.md': 'one\n\ntwo\n' });
  addHook(desktop.root, '.git/hooks/pre-commit.before-cairn', '#!/bin/sh\necho spelling; exit 1\n');
  await synced(laptop, { 'a.md': 'ONE\n\ntwo\n' });
  await expect(synced(desktop, { 'a.md': 'one\n\nTWO\n' })).rejects.toThrow('spelling');
  expect(read(desktop.root, 'a.md')).toBe('ONE\n\nTWO\n');
});

test("a sync replaces the first release's driver, which took code for its own", async () => {
  const { laptop } = await twoDevices({});
  write(laptop.root, { '.git/info/attributes': '*.psd binary\n* merge=cairn\n' });
  git(laptop.root, 'config', 'merge.cairn.driver', '. cairn.sh && run_cairn merge-driver');
  await laptop.sync();
  expect(git(laptop.root, 'check-attr', 'merge', 'a.js', 'a.psd', 'x/a.md').split('\n')).toEqual([
    'a.js: merge: unspecified',
    'a.psd: merge: unset',
    'x/a.md: merge: cairn',
  ]);
});

test.each([
  ['code', 'app.js', ['port = 1\n', 'port = 2\n', 'port = 3\n']],
  ['settings', 'cairn.yaml', ['title: one\n', 'title: two\n', 'title: three\n']],
  [
    'a canvas',
    'a.canvas',
    ['{"nodes":[{"id":"a","x":1}]}\n', '{"nodes":[{"id":"a","x":2}]}\n', '{"nodes":[{"id":"a","x":3}]}\n'],
  ],
  [
    'a key that both added',
    '.obsidian/app.json',
    ['{\n"a":0,\n"b":0,\n"c":0\n}\n', '{\n"k":1,\n"a":0,\n"b":0,\n"c":0\n}\n', '{\n"a":0,\n"b":0,\n"k":2,\n"c":0\n}\n'],
  ],
])(
  'under git pull, a clash in %s is a conflict, with both sides in the file',
  async (_case, path, [base, one, two]) => {
    const { laptop, desktop } = await twoDevices({ [path]: base });
    await synced(laptop, { [path]: one });
    commitAll(write(desktop.root, { [path]: two }));
    expect(run(desktop.root, 'git', ['pull']).status).toBe(1);
    expect(git(desktop.root, 'status', '--porcelain')).toBe(`UU ${path}`);
    expect(read(desktop.root, path).split('\n')).toEqual(
      expect.arrayContaining([...one.split('\n'), ...two.split('\n'), '=======']),
    );
  },
);

test("the person's own merge attributes are obeyed", async () => {
  const files = (text) => ({ 'log.md': `${text}\n`, 'state.json': `"${text}"` });
  const { laptop, desktop } = await twoDevices({
    '.gitattributes': 'log.md merge=union\nstate.json merge=mine\n',
    ...files('base'),
  });
  git(desktop.root, 'config', 'merge.mine.driver', 'true');
  await synced(laptop, files('laptop'));
  expect(await synced(desktop, files('desktop'))).toMatchObject({ conflicts: [] });
  expect([read(desktop.root, 'log.md'), read(desktop.root, 'state.json')]).toEqual(['desktop\nlaptop\n', '"desktop"']);
});

test('a server that refuses a push for its size alone gets all but the largest files', async () => {
  const { laptop, remote } = await twoDevices({});
  git(remote, 'config', 'receive.maxInputSize', '200000');
  const { problems } = await synced(laptop, {
    'film.mp4': randomBytes(300_000),
    'photo.png': randomBytes(70_000),
    'a.md': 'a\n',
  });
  expect(problems).toMatchObject([{ path: 'film.mp4' }]);
  expect(git(remote, 'ls-tree', '--name-only', 'main')).toMatch(/a\.md.*photo\.png/s);
});

test('an edit to a note that another device has stopped sharing stays here', async () => {
  const { laptop, desktop, remote } = await twoDevices({ 'private/a.md': 'a\n' });
  git(laptop.root, 'rm', '-r', '--cached', 'private');
  await synced(laptop, { '.gitignore': `${read(laptop.root, '.gitignore')}/private/\n` });
  expect(await synced(desktop, { 'private/a.md': 'colleague\n' })).toMatchObject({ conflicts: [], problems: [] });
  expect(read(desktop.root, 'private/a.md')).toBe('colleague\n');
  expect(everythingIn(remote)).not.toContain('colleague');
});

test('a sparse clone does not write over a note that it leaves out', async () => {
  const { laptop, desktop } = await twoDevices({ 'work/a.md': '' });
  cairn(laptop.root, ['note', 'From the laptop']);
  await converge(laptop, desktop);
  git(desktop.root, 'sparse-checkout', 'set', 'work');
  expect(cairn(desktop.root, ['note', 'From the desktop'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('sparse-checkout add daily'),
  });
});

test('what a side branch ignored is not pushed after a switch', async () => {
  const { laptop, remote } = await twoDevices({});
  git(laptop.root, 'switch', '-c', 'topic');
  await synced(laptop, { 'work/.gitignore': 'private/\n', 'work/private/a.md': 'colleague\n' });
  git(laptop.root, 'switch', 'main');
  expect((await laptop.sync()).notices).toEqual([expect.stringContaining('work/private/')]);
  expect(everythingIn(remote)).not.toContain('colleague');
});

test('submodules that meet each other, or a folder, stay submodules, and a checkout that is left stays here', async () => {
  const { laptop, desktop, remote } = await twoDevices({ 'ext/a.md': 'a\n' });
  const team = folderWith({ 'a.md': 'rules of the team\n' });
  git(team, 'init');
  commitAll(team);
  const submodule = ({ root }, ...args) => git(root, '-c', 'protocol.file.allow=always', 'submodule', ...args);
  git(laptop.root, 'rm', '-r', 'ext');
  submodule(laptop, 'add', team, 'ext');
  submodule(desktop, 'add', team, 'other');
  await laptop.sync();
  await synced(desktop, { 'ext/a.md': 'edited\n' });
  submodule(desktop, 'update', '--init');
  expect((await desktop.conflicts()).conflicts.flatMap(({ name }) => (name ? read(desktop.root, name) : []))).toEqual([
    expect.stringContaining('edited'),
  ]);
  await laptop.sync();
  git(laptop.root, 'rm', 'ext');
  await synced(laptop, { 'ext/a.md': 'plain again\n' });
  for (const _ of [1, 2]) await desktop.sync();
  expect(everythingIn(remote)).not.toContain('rules of the team');
});
