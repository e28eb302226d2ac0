import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { exists, folderWith, found, listed, move, opened, remove, vaultWith, write } from '../../support/files.js';
import { start } from '../../support/processes.js';

const AS_IS = { refresh: false };

async function watched(files) {
  const vault = await vaultWith(files);
  const seen = { changed: [], removed: [], errors: [] };
  await vault.watch({
    onChange: ({ changed, removed }) => {
      seen.changed.push(...changed);
      seen.removed.push(...removed);
    },
    onError: (error) => seen.errors.push(error),
  });
  return { vault, root: vault.root, seen };
}

test.each([
  ['in place', (root) => write(root, { 'a.md': 'after' })],
  ['by rename', (root) => move(write(root, { 'a.md.tmp': 'after' }), 'a.md.tmp', 'a.md')],
  [
    'by delete and create',
    async (root) => {
      move(root, 'a.md', 'a.md~');
      write(root, { '.a.md.swp': 'swap', 4913: '', '#a.md#': 'swap', '.#a.md': 'swap' });
      await sleep(30);
      write(root, { 'a.md': 'after' });
    },
  ],
])('a note saved %s never leaves the index, and swap files never enter it', async (_way, save) => {
  const { vault, root, seen } = await watched({ 'a.md': 'before', 'last.md': '' });
  await save(root);
  await expect.poll(() => found(vault, 'after', AS_IS)).toEqual(['a.md']);
  // Removals are handled in order, so a false one would come before this.
  remove(root, 'last.md');
  await expect.poll(() => seen.removed).toEqual(['last.md']);
  expect(await listed(vault, AS_IS)).toEqual(['a.md']);
});

test('the last of several quick saves of one size wins', async () => {
  const { vault, root } = await watched({ 'a.md': 'word00' });
  for (let n = 10; n <= 30; n++) {
    write(root, { 'a.md': `word${n}` });
    await sleep(n % 7);
  }
  await expect.poll(() => found(vault, 'word30', AS_IS)).toEqual(['a.md']);
});

test('folders that arrive, move and go are followed', async () => {
  const { vault, root } = await watched({});
  write(root, Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`new/${n % 10}/${n}.md`, 'x'])));
  await expect.poll(() => listed(vault, { in: 'new', ...AS_IS })).toHaveLength(300);
  move(root, 'new', 'moved');
  await expect.poll(async () => (await listed(vault, AS_IS)).map((path) => path[0]).join('')).toBe('m'.repeat(300));
  write(root, { 'moved/3/3.md': 'edited' });
  await expect.poll(() => found(vault, 'edited', AS_IS)).toEqual(['moved/3/3.md']);
  remove(root, 'moved');
  await expect.poll(() => listed(vault, AS_IS)).toEqual([]);
});

test('changed ignore rules take effect, and broken settings do not stop the watcher', async () => {
  const { vault, root, seen } = await watched({ '.gitignore': 'drafts/\n', 'drafts/a.md': '' });
  write(root, { '.gitignore': '' });
  await expect.poll(() => listed(vault, AS_IS)).toEqual(['drafts/a.md']);
  write(root, { 'cairn.yaml': 'ignore: [' });
  await expect.poll(() => seen.errors[0]?.code).toBe('bad-settings');
  write(root, { 'cairn.yaml': 'ignore: [a.md]', 'drafts/b.md': '' });
  await expect.poll(() => listed(vault, AS_IS)).toEqual(['drafts/b.md']);
});

test('the watcher outlives its cache', async () => {
  const { vault, root } = await watched({ 'a.md': '' });
  remove(root, '.cairn');
  write(root, { 'b.md': '' });
  await expect.poll(() => exists(root, '.cairn/index.db')).toBe(true);
  expect(await listed(vault, AS_IS)).toEqual(['a.md', 'b.md']);
});

test('commands rely on a watcher only while it lives', async () => {
  const root = folderWith({ 'a.md': '' });
  const { child, firstLine, finished } = start(root, ['--vault', '.', 'watch']);
  await firstLine;
  const vault = await opened(root);
  await expect.poll(async () => (await vault.status()).watcher).toBe(child.pid);
  child.kill('SIGKILL');
  expect((await finished).signal).toBe('SIGKILL');
  write(root, { 'b.md': '' });
  expect(await listed(vault)).toEqual(['a.md', 'b.md']);
});
