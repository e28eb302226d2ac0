import { expect, test } from 'vitest';
import { initVault } from '../../../tooling/index.js';
import { folderWith, move, opened, read, remove, write } from '../../support/files.js';
import { commitAll, converge, git, twoDevices } from '../../support/processes.js';

const TEXT = 'one\ntwo\nthree\nfour\n';

async function withPast() {
  const vault = await opened((await initVault(folderWith({ 'old name.md': TEXT }))).vault);
  const commit = (day) => commitAll(vault.root, ['--no-verify', `--date=${day}T12:00:00Z`]);
  commit('2025-01-01');
  write(vault.root, { 'old name.md': `${TEXT}five\n` });
  commit('2025-02-01');
  move(vault.root, 'old name.md', 'sub/päivä.md');
  commit('2025-03-01');
  return vault;
}

test('history follows a rename, and show takes a date or a revision', async () => {
  const vault = await withPast();
  const { revisions } = await vault.history('päivä');
  expect(revisions.map(({ path, change, time }) => [path, change, time.slice(0, 7)])).toEqual([
    ['sub/päivä.md', 'renamed', '2025-03'],
    ['old name.md', 'changed', '2025-02'],
    ['old name.md', 'added', '2025-01'],
  ]);
  for (const at of ['2025-01-31', '2025-01-01', 'HEAD~2', revisions[2].commit.slice(0, 12)]) {
    expect(await vault.show('päivä', { at })).toMatchObject({
      path: 'old name.md',
      body: TEXT,
      commit: revisions[2].commit,
    });
  }
  for (const at of ['2024-12-31', 'nonsense', '--output=x'])
    await expect(vault.show('päivä', { at })).rejects.toMatchObject({ code: 'not-found' });
});

test('a version that a merge made is in the history', async () => {
  const { laptop, desktop } = await twoDevices({ 'a.md': TEXT });
  write(laptop.root, { 'a.md': `zero\n${TEXT}` });
  write(desktop.root, { 'a.md': `${TEXT}five\n` });
  await converge(laptop, desktop);
  expect((await laptop.history('a')).revisions).toHaveLength(4);
  expect((await laptop.show('a', { at: 'today' })).body).toBe(`zero\n${TEXT}five\n`);
});

test('diff shows uncommitted changes, or those since a date', async () => {
  const vault = await withPast();
  write(vault.root, { 'new.md': 'fresh\n', 'p.png': '\0' });
  expect((await vault.diff()).changes).toEqual([
    { path: 'new.md', change: 'added', patch: expect.stringContaining('\n+fresh\n') },
    { path: 'p.png', change: 'added', patch: null },
  ]);
  expect((await vault.diff({ note: 'päivä', at: '2025-01-15' })).changes).toMatchObject([
    { change: 'changed', patch: expect.stringMatching(/ four\n\+five\n$/) },
  ]);
});

test('restore keeps uncommitted text in the archive, and brings back a deleted note', async () => {
  const vault = await withPast();
  write(vault.root, { 'sub/päivä.md': 'unsaved work' });
  expect(await vault.restore('päivä', { at: '2025-01-15' })).toMatchObject({ archived: 'archive/sub/päivä.md' });
  expect(read(vault.root, 'sub/päivä.md')).toEqual(TEXT);
  expect(read(vault.root, 'archive/sub/päivä.md')).toBe('unsaved work');
  for (const folder of ['sub', 'archive']) remove(vault.root, folder);
  git(vault.root, 'commit', '--all', '--no-verify', '-m', 'Delete');
  expect(await vault.restore('päivä')).toMatchObject({ path: 'sub/päivä.md', archived: null });
  expect(read(vault.root, 'sub/päivä.md')).toBe(`${TEXT}five\n`);
});

test.each([
  ['Budget.md', 'old/Budget.md', 'Budget.md'],
  ['Budget.md', 'old/Budget.md', 'Budget'],
  ['Budget.md', 'archive/Budget.md', './Budget.md'],
  ['home/Budget.md', 'archive/home/Budget.md', 'Budget'],
])('the deleted %s is restored, and not its namesake %s, when called %s', async (deleted, namesake, reference) => {
  const vault = await opened((await initVault(folderWith({ [deleted]: TEXT, [namesake]: 'other' }))).vault);
  commitAll(vault.root, ['--no-verify']);
  remove(vault.root, deleted);
  write(vault.root, { [namesake]: 'under way' });
  expect(await vault.restore(reference)).toMatchObject({ path: deleted, archived: null });
  expect(read(vault.root, deleted)).toEqual(TEXT);
  expect(read(vault.root, namesake)).toBe('under way');
});

test('a note that has moved into a folder is still found by its name', async () => {
  const vault = await withPast();
  move(vault.root, 'sub/päivä.md', 'sub/old name.md');
  commitAll(vault.root, ['--no-verify']);
  expect((await vault.history('old name')).revisions[0].path).toBe('sub/old name.md');
});
