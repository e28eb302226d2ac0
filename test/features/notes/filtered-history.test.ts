import fs from 'node:fs';
import { expect, test } from 'vitest';
import { move, read, remove, write } from '../../support/files.js';
import { CRYPT, commit, filteredVault, inTheClear, LFS } from '../../support/filters.js';
import { git } from '../../support/processes.js';

const changedLines = ({ patch }) => patch.split('\n').filter((line) => /^[+-][^+-]/.test(line));

test.each([CRYPT, LFS, 'text eol=crlf'])(
  'show, diff and restore give the text that was written: %s',
  async (attributes) => {
    const end = attributes.includes('crlf') ? '\r\n' : '\n';
    const vault = await filteredVault({
      '.gitattributes': `diary/** ${attributes}\n`,
      'diary/a.md': `one${end}lake${end}`,
    });
    write(vault.root, { 'diary/a.md': `one${end}home${end}` });
    for (const note of [undefined, 'diary/a.md'])
      expect((await vault.diff({ note })).changes.map(changedLines)).toEqual([['-lake', '+home']]);
    commit(vault.root);
    expect((await vault.diff({ note: 'diary/a.md' })).changes).toEqual([]);
    expect((await vault.show('diary/a.md', { at: 'HEAD~1' })).body).toBe('one\nlake\n');
    expect(await vault.restore('diary/a.md', { at: 'HEAD~1' })).toMatchObject({ archived: null });
    expect(read(vault.root, 'diary/a.md')).toBe(`one${end}lake${end}`);
  },
);

test('a restore writes the encoding and the line ends that git expects today', async () => {
  const vault = await filteredVault({ 'a.md': 'é\n', 'b.md': 'b\n' });
  git(vault.root, 'config', 'core.autocrlf', 'true');
  expect((await vault.diff({ note: 'b.md' })).changes).toEqual([]);
  write(vault.root, { '.gitattributes': 'a.md working-tree-encoding=UTF-16LE\n' });
  remove(vault.root, 'a.md');
  await vault.restore('a.md');
  expect(fs.readFileSync(`${vault.root}/a.md`, 'utf16le')).toBe('é\r\n');
});

test('history follows a note into an encrypted folder, and text that was encrypted comes back so', async () => {
  const vault = await filteredVault({ 'diary/.gitattributes': `*.md ${CRYPT}\n`, 'a.md': 'lake\n' });
  move(vault.root, 'a.md', 'diary/a.md');
  commit(vault.root);
  expect((await vault.history('diary/a.md')).revisions.map(({ change }) => change)).toEqual(['renamed', 'added']);
  expect((await vault.show('diary/a.md', { at: 'HEAD~1' })).body).toBe('lake\n');
  remove(vault.root, 'diary');
  commit(vault.root);
  expect((await vault.restore('diary/a.md')).rules).toHaveLength(1);
  expect(read(vault.root, 'diary/a.md')).toBe('lake\n');
  expect(inTheClear(vault.root, 'lake')).toEqual([]);
});

test.each([
  ['git-crypt', CRYPT, /git-crypt unlock/],
  ['lfs', LFS, /git lfs install/],
])('without %s, nothing is restored over a note', async (filter, attributes, advice) => {
  const vault = await filteredVault({ '.gitattributes': `a.md ${attributes}\n`, 'a.md': 'lake\n', 'b.md': 'b\n' });
  git(vault.root, 'config', '--remove-section', `filter.${filter}`);
  write(vault.root, { 'a.md': 'home\n', 'b.md': 'c\n' });
  await expect(vault.restore('a.md')).rejects.toThrow(advice);
  expect(read(vault.root, 'a.md')).toBe('home\n');
  expect((await vault.diff()).changes).toMatchObject([
    { path: 'a.md', patch: null, problem: expect.stringMatching(advice) },
    { path: 'b.md', patch: expect.stringContaining('+c') },
  ]);
});

test('what a sparse clone leaves out is not called deleted', async () => {
  const vault = await filteredVault({ 'far/a.md': 'one\n', 'near/b.md': 'b\n' });
  write(vault.root, { 'far/a.md': 'two\n' });
  commit(vault.root);
  git(vault.root, 'sparse-checkout', 'set', 'near');
  expect((await vault.diff()).changes).toEqual([]);
  expect((await vault.diff({ note: 'far/a.md' })).changes).toEqual([]);
  expect((await vault.diff({ at: 'HEAD~1' })).changes.map(changedLines)).toEqual([['-one', '+two']]);
});
