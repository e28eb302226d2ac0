import crypto from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { cloneVault, initVault } from '../../../tooling/index.js';
import { setEnv } from '../../support/devices.js';
import { exists, folderWith, move, opened, read, remove, snapshot, write } from '../../support/files.js';
import { CRYPT, encryptedDevices, everythingIn, ROT13, setFilter } from '../../support/filters.js';
import { needs } from '../../support/needs.js';
import { cairn, commitAll, converge, git, run, synced, twoDevices } from '../../support/processes.js';

const DIARY = { '.gitattributes': `/diary/** ${CRYPT}\n`, 'diary/may.md': 'Monday lake\nTuesday rain\n' };
const LFS = '*.pdf filter=lfs diff=lfs merge=lfs -text\nbig.md filter=lfs diff=lfs merge=lfs -text\n';

test('git-crypt: notes merge by their plain text, in sync and in git pull, and none reaches the remote', async () => {
  const { laptop, desktop, remote } = await encryptedDevices(DIARY);
  write(laptop.root, { 'diary/may.md': 'Monday swim\nTuesday rain\n' });
  write(desktop.root, { 'diary/may.md': 'Monday lake\nTuesday sunshine\n' });
  expect((await converge(laptop, desktop))['diary/may.md']).toBe('Monday swim\nTuesday sunshine\n');

  write(laptop.root, { 'diary/may.md': 'Monday clinic\nTuesday sunshine\n' });
  await laptop.sync();
  commitAll(write(desktop.root, { 'diary/may.md': 'Monday dentist\nTuesday sunshine\n' }));
  expect(run(desktop.root, 'git', ['pull']).status).toBe(0);
  expect((await converge(desktop, laptop))['diary/may.md']).toMatch(/^Monday clinic\n.*Sync conflict.*dentist/s);
  expect(everythingIn(remote)).not.toMatch(/Monday|Tuesday/);
});

test('git-crypt: a copy of a file that its rule names is encrypted too, and readable', async () => {
  const { laptop, desktop, remote } = await encryptedDevices({
    '.gitattributes': `"my scan.png" ${CRYPT}\n`,
    'my scan.png': '\0base',
  });
  write(laptop.root, { 'my scan.png': '\0passport' });
  write(desktop.root, { 'my scan.png': '\0licence' });
  expect(Object.values(await converge(laptop, desktop))).toEqual(expect.arrayContaining(['\0passport', '\0licence']));
  expect(everythingIn(remote)).not.toMatch(/passport|licence/);
});

test('git-crypt: a device without the key syncs the rest, and holds back what it cannot encrypt', async () => {
  const { laptop, remote, locked } = await encryptedDevices(DIARY);
  const phone = await locked();
  write(phone.root, { 'diary/june.md': 'biopsy\n', 'list.md': 'milk\n' });
  write(laptop.root, { 'diary/may.md': 'changed\n' });
  await laptop.sync();
  const { problems } = await phone.sync();
  expect(problems).toMatchObject([
    { path: 'diary/june.md', severity: 'error', message: expect.stringContaining('git-crypt unlock') },
  ]);
  expect(git(remote, 'show', 'main:list.md')).toBe('milk');
  expect(everythingIn(remote)).not.toContain('biopsy');
});

test('a rule that arrives covers the files that come with it, and those that were waiting here', async () => {
  const { laptop, desktop, remote } = await encryptedDevices({
    'keys/.gitattributes': `*.key ${CRYPT}\n`,
    'keys/a.key': 'a',
  });
  write(laptop.root, { ...DIARY, '.gitignore': `${read(laptop.root, '.gitignore')}/drafts/\n` });
  await laptop.sync();
  write(desktop.root, { 'diary/june.md': 'biopsy\n', 'drafts/a.md': 'resignation\n' });
  git(desktop.root, 'remote', 'set-url', 'origin', `${remote}/nowhere`);
  await expect(desktop.sync()).rejects.toMatchObject({ code: 'offline' });
  git(desktop.root, 'remote', 'set-url', 'origin', remote);
  expect(await desktop.sync()).toMatchObject({ pushed: true, problems: [] });
  await laptop.sync();
  expect(read(desktop.root, 'diary/may.md')).toBe(DIARY['diary/may.md']);
  expect(read(desktop.root, 'drafts/a.md')).toBe('resignation\n');
  expect(read(laptop.root, 'diary/june.md')).toBe('biopsy\n');
  expect(everythingIn(remote)).not.toMatch(/biopsy|resignation/);
});

test('a change that takes the encryption away waits for a choice', async () => {
  const { laptop, remote, locked } = await encryptedDevices(DIARY);
  const phone = await locked();
  remove(phone.root, '.gitattributes');
  await phone.sync();
  write(laptop.root, { 'diary/june.md': 'biopsy\n' });
  await expect(laptop.sync()).rejects.toThrow(/takes the filter off 2 in diary\/.*--put-back/s);
  expect((await laptop.status()).git.waiting).toContain('diary/');
  await laptop.sync({ putBack: true });
  expect(git(remote, 'show', 'main:.gitattributes')).toContain('git-crypt');
  expect((await laptop.status()).git.waiting).toBeNull();
  expect(everythingIn(remote)).not.toContain('biopsy');
});

test('two empty encrypted notes are not taken for a rename', async () => {
  const { laptop, desktop } = await twoDevices({});
  for (const { root } of [laptop, desktop]) setFilter(root, 'seal', 'gzip -n', 'gzip -d');
  write(laptop.root, { '.gitattributes': '*.md filter=seal\n', 'empty.md': '' });
  await converge(laptop, desktop);
  move(laptop.root, 'empty.md', 'other.md');
  write(desktop.root, { 'empty.md': 'text\n' });
  expect(await converge(laptop, desktop)).toMatchObject({ 'other.md': '', 'empty.md': expect.stringMatching(/^text/) });
});

test('a filter that fails stores nothing in the clear and stops no other file, going out or coming in', async () => {
  const { laptop, desktop, remote } = await twoDevices({});
  setFilter(laptop.root, 'seal', 'false');
  write(laptop.root, { '.gitattributes': '*.sec.md filter=seal\n', 'a.sec.md': 'biopsy\n', 'b.md': 'free\n' });
  expect((await laptop.sync()).problems).toMatchObject([{ path: 'a.sec.md', severity: 'error' }]);
  expect(everythingIn(remote)).not.toContain('biopsy');

  setFilter(laptop.root, 'seal', ROT13);
  await laptop.sync();
  setFilter(desktop.root, 'seal', ROT13, 'false');
  for (const _ of [1, 2])
    expect((await desktop.sync()).problems).toMatchObject([{ path: 'a.sec.md', rule: 'not-synced' }]);
  expect([exists(desktop.root, 'b.md'), exists(desktop.root, 'a.sec.md')]).toEqual([true, false]);
  setFilter(desktop.root, 'seal', ROT13);
  expect(await desktop.sync()).toMatchObject({ committed: false, problems: [] });
  expect(read(desktop.root, 'a.sec.md')).toBe('biopsy\n');
  expect(git(desktop.root, 'ls-files', '-v', 'a.sec.md')).toMatch(/^H/);
});

test('a cipher that never gives the same bytes twice causes no commits of its own', async () => {
  const { laptop, desktop } = await twoDevices({});
  for (const { root } of [laptop, desktop]) setFilter(root, 'salt', `echo $$; ${ROT13}`, `tail -n +2 | ${ROT13}`);
  write(laptop.root, { '.gitattributes': '*.md filter=salt\n', 'a.md': 'one\n' });
  await converge(laptop, desktop);
  expect(await desktop.sync()).toMatchObject({ committed: false });
  expect(git(desktop.root, 'rev-list', '--count', 'HEAD', '--', 'a.md')).toBe('1');
});

test('a file that git sees as unchanged is replaced, whatever its line ends are', async () => {
  const { laptop, desktop } = await twoDevices({ 'a.js': 'one\n' });
  git(desktop.root, 'config', 'core.autocrlf', 'true');
  write(laptop.root, { 'a.js': 'two\n' });
  await laptop.sync();
  expect(await desktop.sync()).toMatchObject({ conflicts: [] });
  expect(read(desktop.root, 'a.js')).toBe('two\r\n');
});

test.each(['Cairn', 'Git LFS'])('Git LFS works from end to end when %s was installed first', async (first) => {
  needs('git-lfs');
  const { laptop, desktop, remote } = await twoDevices({});
  for (const { root } of [laptop, desktop]) {
    git(root, 'lfs', 'install', '--local', first === 'Cairn' ? '--skip-repo' : '--force');
    if (first !== 'Cairn') await initVault(root);
  }
  const scan = () => crypto.randomBytes(3000).toString('hex');
  const [lease, byHand, one, two] = [scan(), scan(), scan(), scan()];
  write(laptop.root, { '.gitattributes': LFS, 'lease.pdf': lease, 'big.md': 'a\nb\n' });
  expect(await converge(laptop, desktop)).toMatchObject({ 'lease.pdf': lease });

  commitAll(write(laptop.root, { 'by hand.pdf': byHand, 'big.md': 'A\nb\n', 'lease.pdf': one }));
  git(laptop.root, 'push');
  write(desktop.root, { 'big.md': 'a\nB\n', 'lease.pdf': two });
  const files = await converge(desktop, laptop);
  expect(files).toMatchObject({ 'by hand.pdf': byHand, 'big.md': 'A\nB\n' });
  expect(Object.values(files)).toEqual(expect.arrayContaining([one, two]));
  expect(everythingIn(remote)).not.toContain(lease);
  const fresh = await opened((await cloneVault(remote, folderWith())).vault);
  git(fresh.root, 'lfs', 'install', '--local', '--skip-repo');
  git(fresh.root, 'lfs', 'pull');
  expect(snapshot(fresh.root)).toEqual(files);
});

test('what Git LFS cannot upload is held back, and the notes are pushed', async () => {
  needs('git-lfs');
  const { laptop, remote } = await twoDevices({});
  git(laptop.root, 'lfs', 'install', '--local', '--skip-repo');
  fs.writeFileSync(`${remote}/lfs`, 'no folder');
  write(laptop.root, { '.gitattributes': LFS, 'lease.pdf': 'scan', 'a.md': 'note\n' });
  expect((await laptop.sync()).problems).toMatchObject([
    { path: 'lease.pdf', message: expect.stringContaining('LFS') },
  ]);
  expect(git(remote, 'ls-tree', '--name-only', 'main')).not.toContain('lease');
  expect(git(remote, 'show', 'main:a.md')).toBe('note');
  fs.rmSync(`${remote}/lfs`);
  expect(await laptop.sync()).toMatchObject({ pushed: true, problems: [] });
});

test.each([
  ['with', 'diary/a.md', /^ONE\n.*biopsy\n$/s],
  ['without', 'archive/kept-back', /biopsy/],
])(
  'an edit that meets a move into an encrypted folder is not pushed in the clear, %s the key',
  async (key, place, expected) => {
    const text = 'one\ntwo\nthree\nfour\nfive\n';
    const { laptop, desktop, remote, locked } = await encryptedDevices({ ...DIARY, 'a.md': text });
    const device = key === 'with' ? desktop : await locked();
    await laptop.move('a.md', 'diary/a.md');
    await synced(laptop, { 'diary/a.md': text.replace('one', 'ONE') });
    await synced(device, { 'a.md': `${text}biopsy\n` });
    expect(
      Object.entries(snapshot(device.root)).find(([path]) => path.startsWith(place) && path.endsWith('a.md'))[1],
    ).toMatch(expected);
    expect(exists(device.root, 'a.md')).toBe(false);
    expect(everythingIn(remote)).not.toContain('biopsy');
  },
);

test('without the key, an edit to a note that has just been encrypted is kept back, and a commit by hand is refused', async () => {
  const { laptop, remote, locked } = await encryptedDevices({
    '.gitattributes': `*.key ${CRYPT}\n`,
    'diary/may.md': 'old\n',
  });
  const phone = await locked();
  await synced(laptop, DIARY);
  expect((await synced(phone, { 'diary/may.md': 'biopsy\n' })).notices.join()).toContain('archive/kept-back/');
  expect(commitAll(write(phone.root, { 'diary/june.md': 'biopsy\n' })).stderr).toContain('not-encrypted');
  commitAll(phone.root, ['--no-verify']);
  expect(run(phone.root, 'git', ['push']).status).toBe(1);
  await expect(phone.sync()).rejects.toThrow('in the clear');
  expect(everythingIn(remote)).not.toContain('biopsy');
});

test('without the key, a note can be moved, and what cannot be done names the lock', async () => {
  const { laptop, locked } = await encryptedDevices({ ...DIARY, 'n.md': '' });
  const phone = await locked();
  move(phone.root, 'diary/may.md', 'diary/05.md');
  expect(await phone.sync()).toMatchObject({ pushed: true, problems: [] });
  await laptop.sync();
  expect(read(laptop.root, 'diary/05.md')).toBe(DIARY['diary/may.md']);
  expect((await phone.move('n.md', 'm.md')).skipped).toMatchObject([{ file: 'diary/05.md' }]);
  expect(cairn(phone.root, ['doctor', '--offline']).stdout).toContain('git-crypt unlock');
  fs.copyFileSync(`${phone.root}/diary/05.md`, `${laptop.root}/diary/06.md`);
  expect((await laptop.sync()).problems).toMatchObject([{ message: expect.stringContaining('twice') }]);
});

test('a line for Git LFS does not undo the encryption unnoticed', async () => {
  needs('git-lfs');
  const { laptop } = await encryptedDevices(DIARY);
  git(laptop.root, 'lfs', 'install', '--local', '--skip-repo');
  const files = { '.gitattributes': DIARY['.gitattributes'] + LFS, 'diary/scan.pdf': 'scan', 'open.pdf': 'open' };
  expect((await synced(laptop, files)).problems).toMatchObject([{ path: 'diary/scan.pdf', severity: 'error' }]);
  expect(await synced(laptop, { '.gitattributes': LFS + DIARY['.gitattributes'] })).toMatchObject({ problems: [] });
  expect(git(laptop.root, 'cat-file', 'blob', 'HEAD:diary/scan.pdf')).toContain('GITCRYPT');
});

test('rules that a plain git pull took away still protect', async () => {
  const { laptop, remote, locked } = await encryptedDevices({ ...DIARY, 'work/.gitignore': 'private/\n' });
  const phone = await locked();
  await synced(phone, { '.gitattributes': '', 'work/.gitignore': '' });
  git(laptop.root, 'pull');
  await expect(synced(laptop, { 'diary/may.md': 'biopsy\n', 'work/private/a.md': 'colleague\n' })).rejects.toThrow(
    'git pulled',
  );
  expect(await laptop.sync({ putBack: true })).toMatchObject({ pushed: true });
  expect(everythingIn(remote)).not.toMatch(/biopsy|colleague/);
});

test('a clone in which one file cannot be checked out has the others, and deletes nothing', async () => {
  const { laptop, remote } = await twoDevices({});
  setFilter(laptop.root, 'seal', ROT13);
  await synced(laptop, { '.gitattributes': 'b.md filter=seal\n', 'b.md': 'b\n', 'z.md': 'z\n' });
  const settings = `${read(process.env.HOME, '.gitconfig')}[filter "seal"]\nsmudge = false\nrequired = true\n`;
  setEnv({ HOME: folderWith({ '.gitconfig': settings }) });
  const { vault: root, problems } = await cloneVault(remote, folderWith());
  expect([problems.map(({ path }) => path), read(root, 'z.md')]).toEqual([['b.md'], 'z\n']);
  expect(await (await opened(root)).sync()).toMatchObject({ committed: false });
});

test('an edit keeps the code page that git converts from, or is refused', async () => {
  const { laptop } = await twoDevices({
    '.gitattributes': 'p.md working-tree-encoding=ISO-8859-2\n',
    'p.md': '[[o]] [[q]]\n',
    'o.md': '',
    'q.md': '',
  });
  await laptop.move('o.md', 'żółć.md');
  await laptop.sync();
  expect(git(laptop.root, 'cat-file', 'blob', 'HEAD:p.md')).toBe('[[żółć]] [[q]]');
  expect((await laptop.move('q.md', 'città.md')).skipped).toMatchObject([{ file: 'p.md' }]);
});

test('a rule that is deleted here decrypts nothing until the person commits by hand', async () => {
  const { laptop, desktop, remote } = await encryptedDevices(DIARY);
  expect((await synced(laptop, { '.gitattributes': '', 'diary/may.md': 'biopsy\n' })).problems).toMatchObject([
    { path: 'diary/may.md' },
  ]);
  expect(everythingIn(remote)).not.toContain('biopsy');
  commitAll(laptop.root);
  expect((await converge(laptop, desktop))['diary/may.md']).toBe('biopsy\n');
});

test('notes that move into an encrypted folder are no large deletion', async () => {
  const notes = Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`old/${n}.md`, `Note ${n}\n`]));
  const { laptop, desktop } = await encryptedDevices({ ...DIARY, ...notes });
  await laptop.move('old', 'diary/old');
  await laptop.sync();
  expect(await desktop.sync({ unattended: true })).toMatchObject({ pulled: true, notices: [] });
});
