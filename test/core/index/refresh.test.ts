import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Database } from '../../../tooling/core/index/database.js';
import { exists, folderWith, found, listed, opened, remove, vaultWith, write } from '../../support/files.js';
import { killedAt } from '../../support/kill.js';
import { cairn, start } from '../../support/processes.js';

const manyNotes = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`n${n}.md`, `common word${n} ${'filler '.repeat(300)}`]));

test('only what changed is counted', async () => {
  const vault = await vaultWith({ 'a.md': 'one', 'b.md': 'two', 'c.md': 'three' });
  expect(await vault.index()).toEqual({ notes: 3, changed: 3, removed: 0, problems: [] });
  write(vault.root, { 'a.md': 'edited', 'b.md': 'two' });
  remove(vault.root, 'c.md');
  expect(await vault.index()).toEqual({ notes: 2, changed: 1, removed: 1, problems: [] });
  expect(await vault.index({ rebuild: true })).toMatchObject({ notes: 2, changed: 2 });
});

test('a change that keeps the size and the modification time is seen', async () => {
  const vault = await vaultWith({});
  for (const word of ['alpha', 'bravo', 'delta', 'gamma']) {
    write(vault.root, { 'a.md': word });
    fs.utimesSync(`${vault.root}/a.md`, 1_700_000_000, 1_700_000_000);
    expect(await found(vault, word)).toEqual(['a.md']);
  }
});

test('without refresh the index is used as it is, once it exists', async () => {
  const vault = await vaultWith({ 'a.md': '' });
  expect(await listed(vault, { refresh: false })).toEqual(['a.md']);
  write(vault.root, { 'b.md': '' });
  expect(await listed(vault, { refresh: false })).toEqual(['a.md']);
});

test('after any edits, the index answers like a fresh one', async () => {
  const edit = fc.tuple(
    fc.constantFrom('a.md', 'b.md', 'c/d.md'),
    fc.option(fc.subarray(['größe', '会议', 'plain', '#tag', '[[a]]'])),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 2, maxLength: 8 }), async (edits) => {
      const vault = await vaultWith({ 'x.md': 'x', 'y.md': 'y', 'z.md': 'z' });
      for (const [path, words] of edits) {
        if (words) write(vault.root, { [path]: words.join(' ') });
        else if (exists(vault.root, path)) remove(vault.root, path);
        await vault.index();
      }
      const answers = () => Promise.all([vault.search('grosse 会议 plain'), vault.list({ tag: 'tag' })]);
      const incremental = await answers();
      await vault.index({ rebuild: true });
      expect(incremental).toEqual(await answers());
    }),
    { numRuns: 20 },
  );
});

const inDatabase = (sql) => (file) => new Database(file).exec(sql);

test.each([
  ['garbage', (file) => fs.writeFileSync(file, 'not a database '.repeat(1000))],
  ['cut short', (file) => fs.truncateSync(file, 20_000)],
  ['overwritten in the middle', (file) => fs.writeFileSync(file, fs.readFileSync(file).fill(0xab, 9000))],
  ['empty', (file) => fs.truncateSync(file, 0)],
  ['of another version', inDatabase('PRAGMA user_version = 999')],
  ['short of a table', inDatabase('DROP TABLE passages')],
])('a cache that is %s is rebuilt unasked', (_state, damage) => {
  const root = folderWith(manyNotes(20));
  for (const flags of [[], ['--no-refresh']]) {
    cairn(root, ['--vault', '.', 'index']);
    damage(`${root}/.cairn/index.db`);
    expect(cairn(root, ['--vault', '.', 'search', 'word7', '--json', ...flags]).json.results).toMatchObject([
      { path: 'n7.md' },
    ]);
  }
});

test('the cache can be deleted under an open vault', async () => {
  const vault = await vaultWith({ 'a.md': 'word' });
  await vault.index();
  remove(vault.root, '.cairn');
  write(vault.root, { 'b.md': 'word' });
  expect(await found(vault, 'word', { refresh: false })).toEqual(['a.md', 'b.md']);
});

test.each([
  ['no', () => {}],
  ['a damaged', (root) => write(root, { '.cairn/index.db': 'garbage '.repeat(1000) })],
])('many processes share a vault with %s cache', async (_state, prepare) => {
  const root = folderWith(manyNotes(700));
  prepare(root);
  const runs = Array.from({ length: 6 }, (_, n) => {
    write(root, { [`extra${n}.md`]: `extra${n}` });
    return start(root, ['--vault', '.', 'search', `extra${n}`, '--json']).finished;
  });
  for (const [n, { stdout }] of (await Promise.all(runs)).entries()) {
    expect(JSON.parse(stdout)).toMatchObject({ results: [{ path: `extra${n}.md` }] });
  }
  expect(await (await opened(root)).index()).toMatchObject({ notes: 706, changed: 0 });
});

test('a kill while indexing leaves all of it undone, or all of it done', async () => {
  const root = folderWith(manyNotes(2000));
  await killedAt(root, ['index'], { step: /^open .*\/n500\.md$/ });
  expect(exists(root, '.cairn/index.db-wal')).toBe(true);
  expect(await listed(await opened(root), { refresh: false })).toHaveLength(2000);
});
