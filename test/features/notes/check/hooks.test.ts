import { expect, test } from 'vitest';
import { folderWith, found, move, read, remove, write } from '../../../support/files.js';
import { addHook, cairn, commitAll, git, run, twoDevices } from '../../../support/processes.js';

const SECRET = `ghp_${'aB3xK9mQ2'.repeat(4)}`;
const push = (root, ...args) => run(root, 'git', ['push', ...args]);
const refused = (pattern) => ({ status: 1, stderr: expect.stringMatching(pattern) });

async function guarded(files) {
  const devices = await twoDevices(files);
  expect(cairn(devices.remote, ['hooks', 'install', '--server']).status).toBe(0);
  return { ...devices, root: devices.laptop.root };
}

test('pre-commit works with a bare PATH, checks hidden files too, and fails closed on a broken policy', async () => {
  const {
    laptop: { root },
  } = await twoDevices({});
  const bare = { env: { PATH: git(root, '--exec-path') } };
  expect(commitAll(write(root, { '.env': SECRET }), [], bare)).toMatchObject(refused(/^\.env:1: secrets: /));
  remove(root, '.env');
  expect(commitAll(write(root, { 'policy.yaml': 'checks: [' }), [], bare)).toMatchObject(refused(/policy\.yaml:1/));
  remove(root, 'policy.yaml');
  expect(commitAll(write(root, { 'a.md': '[[b]]', 'b.md': '' }), [], bare)).toMatchObject({ status: 0, stderr: '' });
});

test('a locked note cannot change or move until it is unlocked by itself', async () => {
  const {
    laptop: { root },
  } = await twoDevices({
    'a.md': '---\nlocked: true\n---\nText\n',
    'rules/r.md': '',
    'policy.yaml': 'checks: {locked: [rules/]}',
  });
  const attempts = [
    () => write(root, { 'a.md': 'Other\n' }),
    () => move(root, 'a.md', 'b.md'),
    () => write(root, { 'rules/r.md': 'x' }),
  ];
  for (const attempt of attempts) {
    attempt();
    expect(commitAll(root)).toMatchObject(refused(/:1: locked: /));
    git(root, 'reset', '--hard');
  }
  for (const text of ['Text\n', 'Other\n']) expect(commitAll(write(root, { 'a.md': text })).status).toBe(0);
});

test('pre-push and sync check every outgoing commit, and an earlier hook still gets its input', async () => {
  const { laptop } = await twoDevices({});
  const { root } = laptop;
  addHook(root, '.git/hooks/pre-push.before-cairn', '#!/bin/sh\ncat > .git/seen\n');
  commitAll(write(root, { 'a.md': SECRET }), ['--no-verify']);
  commitAll(write(root, { 'a.md': 'removed again' }));
  const { stdout, stderr, status } = push(root);
  expect(status).toBe(1);
  expect(stdout + stderr).not.toContain(SECRET);
  expect(stdout + stderr).toMatch(/a\.md:1: secrets: .*\(commit \w{8}\)/);
  expect(read(root, '.git/seen')).toContain(git(root, 'rev-parse', 'HEAD'));
  const { code, message } = await laptop.sync().catch((error) => error);
  expect(code).toBe('blocked');
  git(root, .../`git (reset.*?)`/.exec(message)[1].split(' '));
  expect(await laptop.sync()).toMatchObject({ pushed: true });
});

test('the server lets nothing past --no-verify, and goes by the policy that it holds', async () => {
  const { root, remote } = await guarded({ 'a.md': '' });
  const held = git(remote, 'rev-parse', 'main');
  commitAll(write(root, { 'policy.yaml': 'checks: {rules: {secrets: off}}' }), ['--no-verify']);
  commitAll(write(root, { 'a.md': SECRET }), ['--no-verify']);
  git(root, 'tag', 'blob', 'HEAD:a.md');
  for (const ref of ['main', 'HEAD:refs/heads/side'])
    expect(push(root, '--no-verify', 'origin', ref)).toMatchObject(refused(/a\.md:1: secrets/));
  expect(push(root, '--no-verify', 'origin', 'blob')).toMatchObject(refused(/only commits/));
  expect(git(remote, 'for-each-ref', '--format=%(objectname)')).toBe(held);
});

test('the server sees what a merge alone brings in, and rules that need the whole vault', async () => {
  const { root } = await guarded({ 'policy.yaml': 'checks: {rules: {broken-link: error}}', 'b.md': '' });
  commitAll(write(root, { 'a.md': '[[b]] [[nothing]]' }), ['--no-verify']);
  expect(push(root, '--no-verify')).toMatchObject(refused(/a\.md:1: broken-link: .*"nothing"/));
  commitAll(write(root, { 'a.md': '[[b]]' }));
  expect(push(root).status).toBe(0);
  git(write(root, { 'evil.md': SECRET }), 'add', '--all');
  const merge = git(root, 'commit-tree', git(root, 'write-tree'), '-p', 'HEAD', '-p', 'HEAD~1', '-m', 'Merge');
  expect(push(root, '--no-verify', 'origin', `${merge}:main`)).toMatchObject(refused(/evil\.md:1: secrets/));
});

test('sync sends an allowance ahead of the note that needs it', async () => {
  const { laptop, remote } = await guarded({});
  write(laptop.root, { 'a.md': SECRET });
  const [{ message }] = (await laptop.sync()).problems;
  write(laptop.root, { 'policy.yaml': `checks: {allowed_secrets: [${/fp-\w+/.exec(message)[0]}]}` });
  expect(await laptop.sync()).toMatchObject({ pushed: true, problems: [] });
  expect(git(remote, 'show', 'main:a.md')).toBe(SECRET);
});

test('a checkout refreshes the index, and --server needs a bare repository', async () => {
  const { laptop } = await twoDevices({ 'a.md': 'first' });
  commitAll(write(laptop.root, { 'a.md': 'second' }));
  await laptop.index();
  git(laptop.root, 'checkout', 'HEAD~1');
  expect(await found(laptop, 'first', { refresh: false })).toEqual(['a.md']);
  expect(cairn(laptop.root, ['hooks', 'install', '--server'])).toMatchObject(refused(/not a bare repository/));
});

test("moving the settings does not end the server's checks", async () => {
  const { root } = await guarded({});
  move(root, 'cairn.yaml', 'sub/cairn.yaml');
  commitAll(root, ['--no-verify']);
  expect(push(root, '--no-verify').status).toBe(0);
  commitAll(write(root, { 'a.md': SECRET }), ['--no-verify']);
  expect(push(root, '--no-verify')).toMatchObject(refused(/a\.md:1: secrets/));
});

test('a branch from before a lock cannot be merged past it', async () => {
  const { root } = await guarded({ 'a.md': 'one' });
  git(root, 'switch', '-c', 'side');
  commitAll(write(root, { 'a.md': 'two' }));
  push(root, 'origin', 'side');
  git(root, 'switch', 'main');
  commitAll(write(root, { 'policy.yaml': 'checks: {locked: [a.md]}' }));
  expect(push(root).status).toBe(0);
  git(root, 'merge', '--no-edit', 'side');
  expect(push(root)).toMatchObject(refused(/a\.md:1: locked/));
});

test.each([
  ['a lock that has just arrived', {}, { 'policy.yaml': 'checks: {locked: [a.md]}' }, { 'a.md': 'two' }],
  ['a name that has just been taken', { 'file-name': 'error' }, { 'Foo.md': 'x' }, { 'foo.md': 'y' }],
  ['a link to a blocked note', { 'broken-link': 'error' }, {}, { 'b.md': '[[c]]', 'c.md': SECRET }],
])('%s holds back no other note from a guarded server', async (_case, rules, onLaptop, blocked) => {
  const { laptop, desktop, remote } = await guarded({
    'a.md': 'one',
    'policy.yaml': JSON.stringify({ checks: { rules } }),
  });
  write(laptop.root, onLaptop);
  await laptop.sync();
  write(desktop.root, { ...blocked, 'free.md': 'free' });
  const { problems } = await desktop.sync();
  expect(problems.map(({ path }) => path)).toEqual(Object.keys(blocked));
  expect(git(remote, 'show', 'main:free.md')).toBe('free');
  for (const [path, text] of Object.entries(blocked)) expect(read(desktop.root, path)).toBe(text);
});

test("the merge driver runs in a linked worktree, and gives way to git's own if Cairn is gone", async () => {
  const { laptop } = await twoDevices({ 'a.md': 'one\n' });
  const linked = `${folderWith()}/linked`;
  git(laptop.root, 'worktree', 'add', linked);
  commitAll(write(linked, { 'a.md': 'one\nlinked\n' }));
  commitAll(write(laptop.root, { 'a.md': 'one\nmain\n' }));
  git(linked, 'merge', '--no-edit', 'main');
  expect(read(linked, 'a.md')).toBe('one\nlinked\nmain\n');
  remove(laptop.root, '.git/hooks/cairn.sh');
  expect(run(laptop.root, 'git', ['merge', 'linked~1']).status).toBe(1);
  expect(read(laptop.root, 'a.md')).toMatch(/<{7}.*main.*linked/s);
});
