import { expect, test } from 'vitest';
import { mergeFile } from '../../../tooling/features/sync/merge/file.js';
import { move, read, remove, snapshot, write } from '../../support/files.js';
import { cairn, converge, twoDevices } from '../../support/processes.js';

const TEXT = 'one\ntwo\nthree\nfour\nfive\n';

async function afterChanges(files, onLaptop, onDesktop) {
  const { laptop, desktop } = await twoDevices(files);
  onLaptop(laptop.root);
  onDesktop(desktop.root);
  await laptop.sync();
  const { conflicts } = await desktop.sync();
  return { laptop, conflicts, files: await converge(laptop, desktop) };
}
const writing = (files) => (root) => write(root, files);

test.each([
  ['current', '---\nstatus: done\n---\nlaptop\n\nEnd\n'],
  ['other', '---\nstatus: open\n---\ndesktop\n\nEnd\n'],
  ['both', '---\nstatus:\n  - done\n  - open\n---\nlaptop\ndesktop\n\nEnd\n'],
])('a field and a line are listed on every device, and settled by keeping %s', async (keep, expected) => {
  const note = (status, line) => ({ 'a.md': `---\nstatus: ${status}\n---\n${line}\n\nEnd\n` });
  const { laptop, conflicts } = await afterChanges(
    note('new', 'base'),
    writing(note('done', 'laptop')),
    writing(note('open', 'desktop')),
  );
  expect(conflicts).toEqual(['a.md']);
  expect(cairn(laptop.root, ['conflicts', '--json']).json.conflicts).toMatchObject([
    { path: 'a.md', line: 4, kind: 'lines', current: 'laptop', other: 'desktop' },
    { kind: 'field', name: 'status', other: 'status: open' },
  ]);
  expect(cairn(laptop.root, ['status']).stdout).toMatch(/^Conflicts +2 open/m);
  expect((await laptop.check()).problems.map(({ rule }) => rule)).toEqual(['sync-conflict', 'sync-conflict']);
  expect(cairn(laptop.root, ['conflicts', 'resolve', 'a', '--keep', keep]).status).toBe(0);
  expect(read(laptop.root, 'a.md')).toEqual(expected);
  expect(await laptop.conflicts()).toEqual({ conflicts: [] });
});

test('an edit follows a rename', async () => {
  const { conflicts, files } = await afterChanges(
    { 'a.md': TEXT },
    (root) => move(root, 'a.md', 'b/c.md'),
    writing({ 'a.md': `${TEXT}six\n` }),
  );
  expect(conflicts).toEqual([]);
  expect(files['b/c.md']).toBe(`${TEXT}six\n`);
  expect(files['a.md']).toBeUndefined();
});

test.each([
  ['empty notes', '', ''],
  ['two lists of links', '- [[Dune]]\n- [[Emma]]\n', '- [[Plumber]]\n- [[Roofer]]\n'],
])('%s are not taken for a rename', async (_case, old, unrelated) => {
  const { files } = await afterChanges({ 'a.md': old }, writing({ 'a.md': `${old}added\n` }), (root) =>
    remove(write(root, { 'b.md': unrelated }), 'a.md'),
  );
  expect(files).toMatchObject({ 'a.md': expect.stringContaining('added'), 'b.md': unrelated });
});

test('an edit outlives a deletion, and choosing the deletion archives it', async () => {
  const { laptop, conflicts, files } = await afterChanges(
    { 'a.md': TEXT },
    writing({ 'a.md': `${TEXT}six\n` }),
    (root) => remove(root, 'a.md'),
  );
  expect(conflicts).toEqual(['a.md']);
  expect(files['a.md']).toMatch(new RegExp(`^${TEXT}six\n`));
  expect(await laptop.resolve('a.md', { keep: 'other' })).toMatchObject({ archived: ['archive/a.md'] });
  expect(read(laptop.root, 'archive/a.md')).toBe(`${TEXT}six\n`);
});

test('two renames keep both names', async () => {
  const { laptop, files } = await afterChanges(
    { 'a.md': TEXT },
    (root) => move(root, 'a.md', 'b.md'),
    (root) => move(root, 'a.md', 'c.md'),
  );
  expect(files['b.md']).toEqual(TEXT);
  expect(files['c.md']).toMatch(new RegExp(`^${TEXT}`));
  expect((await laptop.conflicts()).conflicts).toMatchObject([{ path: 'c.md', kind: 'renamed', name: 'b.md' }]);
  await expect(laptop.resolve('b.md', { keep: 'both' })).rejects.toThrow('recorded in c.md');
});

test('binary files stand side by side, and the one given up is archived', async () => {
  const { laptop, conflicts } = await afterChanges(
    { 'p.png': '\0base' },
    writing({ 'p.png': '\0one' }),
    writing({ 'p.png': '\0two' }),
  );
  expect(conflicts).toEqual(['p.png']);
  expect((await laptop.conflicts()).conflicts).toMatchObject([{ path: 'p.png', kind: 'file' }]);
  await laptop.resolve('p.png', { keep: 'other' });
  expect(Object.entries(snapshot(laptop.root)).filter(([path]) => path.endsWith('.png'))).toEqual([
    ['archive/p.png', '\0one'],
    ['p.png', '\0two'],
  ]);
});

test('a file and a folder of one name both stay', async () => {
  const { files } = await afterChanges({}, writing({ x: 'file' }), writing({ 'x/a.md': 'note' }));
  expect(Object.values(files)).toEqual(expect.arrayContaining(['file', 'note']));
});

test.each([
  ['current', 'Friday\n'],
  ['other', 'Sunday\nTuesday\n'],
  ['both', 'Friday\nSunday\nTuesday\n'],
])('three versions of a line are settled by keeping %s', async (keep, expected) => {
  const { laptop, desktop } = await twoDevices({ 'a.md': 'Monday\n' });
  const [base, ...days] = ['Monday', 'Sunday', 'Tuesday'].map((day) => Buffer.from(`${day}\n`));
  write(laptop.root, { 'a.md': mergeFile('a.md', base, ...days).content });
  write(desktop.root, { 'a.md': 'Friday\n' });
  await converge(laptop, desktop);
  await laptop.resolve('a.md', { keep });
  expect(read(laptop.root, 'a.md')).toBe(expected);
});

test('a move that rewrites every line of a note is still a move, to history and to a merge', async () => {
  const { laptop, desktop } = await twoDevices({ 'p/all.md': '[A](a.md)\n[B](b.md)\n', 'p/a.md': 'a', 'p/b.md': 'b' });
  await laptop.move('p/all.md', 'top.md');
  await laptop.sync();
  const { revisions } = await laptop.history('top');
  expect(revisions).toMatchObject([
    { change: 'renamed', subject: 'Move top' },
    { change: 'added', path: 'p/all.md' },
  ]);
  write(desktop.root, { 'p/all.md': '[A](a.md)\n[B](b.md)\nMore\n' });
  const files = await converge(desktop, laptop);
  expect(files['top.md']).toBe('[A](p/a.md)\n[B](p/b.md)\nMore\n');
  expect(files['p/all.md']).toBeUndefined();
});
