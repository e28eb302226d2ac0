import { expect, test } from 'vitest';
import { initVault } from '../../../tooling/index.js';
import { exists, folderWith, move, opened, read, remove, snapshot, write } from '../../support/files.js';
import { ROT13, setFilter } from '../../support/filters.js';
import { bareRepository, cairn, commitAll, converge, git, synced, twoDevices } from '../../support/processes.js';

const SLIP = 'pasted here by mistake';
const historyOf = (remote) => git(remote, 'log', '-p', '--all');
const notes = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`trips/${n}.md`, `Trip number ${n}\n`]));

/** Both devices have synced `files`, and the laptop has then taken that commit off the remote. */
async function afterPurge(files) {
  const devices = await twoDevices({ 'a.md': 'one\n\ntwo\n\nthree\n', 'b.md': 'b\n' });
  const { laptop, desktop } = devices;
  await synced(laptop, files);
  await desktop.sync();
  git(laptop.root, 'reset', '--hard', 'HEAD~1');
  git(laptop.root, 'push', '--force');
  return devices;
}

test.each([
  ['nothing else', () => {}],
  ['an editor that fetched first', (root) => git(root, 'fetch')],
  ['a clone that has never run sync', (root) => git(root, 'fetch') + remove(root, '.git/cairn/state.json')],
  ['a commit and a pull by hand', (root) => commitAll(root) && git(root, 'pull')],
])('a rewritten remote is followed with own work alone, given %s', async (_case, prepare) => {
  const { laptop, desktop, remote } = await afterPurge({ 'oops.md': SLIP, 'a.md': `one\n${SLIP}\n\ntwo\n\nthree\n` });
  await synced(laptop, { 'later.md': 'later\n' });
  write(desktop.root, { 'own.md': 'own\n', 'a.md': `one\n${SLIP}\n\ntwo\n\nTHREE\n` });
  prepare(desktop.root);
  const { notices } = await desktop.sync();
  expect(git(desktop.root, 'show', `${/refs\/cairn\/\S+\w/.exec(notices[0])[0]}:oops.md`)).toBe(SLIP);
  expect(await converge(laptop, desktop)).toMatchObject({
    'own.md': 'own\n',
    'later.md': 'later\n',
    'a.md': 'one\n\ntwo\n\nTHREE\n',
  });
  expect(historyOf(remote)).not.toContain(SLIP);
});

test.each([
  ['edited', (root) => write(root, { 'oops.md': `${SLIP}\nmine\n` })],
  ['renamed', (root) => move(root, 'oops.md', 'other.md')],
  ['copied into a note', (root) => write(root, { 'b.md': `b\n${SLIP}\nmine\n` })],
])('purged text that this device has %s stays here, where git ignores it', async (_case, change) => {
  const { desktop, remote } = await afterPurge({ 'oops.md': `${SLIP}\n` });
  change(write(desktop.root, { 'own.md': 'own\n' }));
  expect((await desktop.sync()).notices.join()).toContain('archive/kept-back/');
  await desktop.sync();
  expect(historyOf(remote)).not.toContain(SLIP);
  expect(git(remote, 'show', 'main:own.md')).toBe('own');
  expect(Object.entries(snapshot(desktop.root)).filter(([, text]) => text.includes(SLIP))).toEqual([
    [expect.stringMatching(/^archive\/kept-back\//), expect.any(String)],
  ]);
});

test('own work joins a history that was rewritten to encrypt it, encrypted, and commits by hand keep their messages', async () => {
  const { laptop, desktop, remote } = await twoDevices({ 'diary/may.md': 'walked to the lake\n' });
  for (const { root } of [laptop, desktop]) setFilter(root, 'seal', ROT13);
  write(laptop.root, { '.gitattributes': '/diary/** filter=seal\n' });
  git(laptop.root, 'add', '--renormalize', '.');
  commitAll(laptop.root, ['--amend']);
  git(laptop.root, 'push', '--force');
  commitAll(write(desktop.root, { 'diary/june.md': 'biopsy\n' }), ['-m', 'June']);
  expect(await converge(desktop, laptop)).toMatchObject({ 'diary/june.md': 'biopsy\n' });
  expect(historyOf(remote)).not.toMatch(/biopsy|lake/);
  expect(git(remote, 'log', '-1', '--format=%b', 'main')).toBe('June');
});

test('what a server lost is put back on request', async () => {
  const { laptop, desktop } = await afterPurge({ 'lost.md': 'lost\n' });
  await desktop.sync();
  expect(exists(desktop.root, 'lost.md')).toBe(false);
  await desktop.sync({ putBack: true });
  expect(await converge(laptop, desktop)).toMatchObject({ 'lost.md': 'lost\n' });
});

test('a new address that lacks commits is not taken for a purge', async () => {
  const { laptop, remote } = await twoDevices({});
  const mirror = folderWith();
  git(mirror, 'clone', '--bare', remote, '.');
  await synced(laptop, { 'a.md': 'a\n' });
  git(laptop.root, 'remote', 'set-url', 'origin', mirror);
  await expect(laptop.sync()).rejects.toThrow(/may be another repository.*--put-back/s);
  expect(cairn(laptop.root, ['sync', '--put-back']).status).toBe(0);
  expect(git(mirror, 'show', 'main:a.md')).toBe('a');
});

test('a large deletion is named, and an unattended sync waits until the person syncs or the notes return', async () => {
  const { laptop, desktop } = await twoDevices(notes(12));
  move(laptop.root, 'trips', 'travel');
  await laptop.sync();
  expect(await desktop.sync({ unattended: true })).toMatchObject({ pulled: true, notices: [] });
  remove(laptop.root, 'travel');
  await laptop.sync();
  await expect(desktop.sync({ unattended: true })).rejects.toThrow(
    /deletes 12 of the vault's 13 files: 12 in travel\//,
  );
  expect(cairn(desktop.root, ['sync'], { env: { CAIRN_ACTOR: 'the job nightly' } }).status).toBe(1);
  expect(exists(desktop.root, 'travel/3.md')).toBe(true);
  expect(cairn(desktop.root, ['status']).stdout).toMatch(/^Sync +waits for you/m);
  expect(cairn(desktop.root, ['sync']).stdout).toMatch(/deletes 12 .*--put-back/s);
  expect(exists(desktop.root, 'travel')).toBe(false);
  await desktop.sync({ putBack: true });
  expect((await converge(laptop, desktop))['travel/3.md']).toBe('Trip number 3\n');
});

test.each([
  ['its default branch', 'master'],
  ['its only branch, though its HEAD names another', 'nothing'],
])('the first sync joins %s', async (_case, head) => {
  const remote = bareRepository();
  const seed = folderWith({ 'README.md': 'Notes\n' });
  git(seed, 'init');
  commitAll(seed);
  git(seed, 'push', remote, 'HEAD:refs/heads/master');
  git(remote, 'symbolic-ref', 'HEAD', `refs/heads/${head}`);
  const vault = await opened((await initVault(folderWith({ 'a.md': 'a\n' }))).vault);
  git(vault.root, 'remote', 'add', 'origin', remote);
  expect((await vault.sync()).notices).toEqual([expect.stringContaining('master')]);
  expect([git(remote, 'branch', '--format=%(refname:short)'), read(vault.root, 'README.md')]).toEqual([
    'master',
    'Notes\n',
  ]);
  git(vault.root, 'push');
});

test.each([
  [{}, null],
  [{ 'push.default': 'nothing' }, null],
  [{ 'push.default': 'upstream' }, 'origin main'],
  [{ 'push.default': 'current' }, 'origin topic'],
  [{ 'remote.pushDefault': 'fork' }, 'fork topic'],
  [{ 'branch.topic.pushRemote': 'fork', 'remote.fork.push': 'refs/heads/*:refs/heads/mine/*' }, 'fork mine/topic'],
])('with %j, a branch made from origin/main is pushed to %s', async (settings, place) => {
  const { laptop, remote } = await twoDevices({});
  const remotes = { origin: remote, fork: bareRepository() };
  git(laptop.root, 'remote', 'add', 'fork', remotes.fork);
  git(laptop.root, 'switch', '-c', 'topic', 'origin/main');
  for (const pair of Object.entries(settings)) git(laptop.root, 'config', ...pair);
  const { code } = await synced(laptop, { 'a.md': 'a' }).catch((error) => error);
  expect(code).toBe(place ? undefined : 'blocked');
  const head = git(laptop.root, 'rev-parse', 'HEAD');
  const found = Object.entries(remotes).map(([name, folder]) =>
    git(folder, 'branch', `--points-at=${head}`, `--format=${name} %(refname:short)`),
  );
  expect(found.join('')).toBe(place ?? '');
});

test('a renamed default branch is joined, and a deleted side branch is not made again unasked', async () => {
  const { laptop, desktop, remote } = await twoDevices({});
  git(remote, 'branch', '--move', 'main', 'trunk');
  write(laptop.root, { 'a.md': 'a\n' });
  expect(await converge(laptop, desktop)).toMatchObject({ 'a.md': 'a\n' });
  git(laptop.root, 'switch', '-c', 'topic');
  await synced(laptop, { 'b.md': 'b\n' });
  git(remote, 'branch', '-D', 'topic');
  await expect(laptop.sync()).rejects.toThrow('no longer has the branch topic');
  expect(git(remote, 'branch', '--format=%(refname:short)')).toBe('trunk');
  expect(await laptop.sync({ putBack: true })).toMatchObject({ pushed: true });
});

test('a side branch does not bring purged commits back', async () => {
  const { desktop, remote } = await afterPurge({ 'oops.md': SLIP });
  git(desktop.root, 'branch', 'topic');
  await desktop.sync();
  git(desktop.root, 'switch', 'topic');
  await expect(synced(desktop, { 'c.md': 'c\n' })).rejects.toThrow('git rebase --onto');
  expect(historyOf(remote)).not.toContain(SLIP);
});

test('putting back what a sync told of does not undo a purge that has come since', async () => {
  const { laptop, desktop, remote } = await twoDevices(notes(8));
  await synced(laptop, { 'oops.md': SLIP });
  await desktop.sync();
  remove(laptop.root, 'trips');
  await laptop.sync();
  await expect(desktop.sync({ unattended: true })).rejects.toThrow('deletes 8');
  git(laptop.root, 'rebase', '--onto', 'HEAD~2', 'HEAD~1');
  git(laptop.root, 'push', '--force');
  await desktop.sync({ putBack: true });
  expect(git(remote, 'show', 'main:trips/3.md')).toBe('Trip number 3');
  expect(historyOf(remote)).not.toContain(SLIP);
});

test('a shallow fetch is not taken for a rewritten history', async () => {
  const { laptop, desktop, remote } = await twoDevices({ 'a.md': 'a\n' });
  for (const text of ['one', 'two']) await synced(laptop, { 'b.md': text });
  git(desktop.root, 'remote', 'set-url', 'origin', `file://${remote}`);
  git(desktop.root, 'fetch', '--depth=1');
  expect(await desktop.sync()).toMatchObject({ pulled: true, notices: [] });
});
