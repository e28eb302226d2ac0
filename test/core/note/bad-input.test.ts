import fs from 'node:fs';
import { expect, test } from 'vitest';
import { found, listed, vaultWith } from '../../support/files.js';

const aliasLevels = Array.from({ length: 9 }, (_, n) => `l${n + 1}: &l${n + 1} [${Array(9).fill(`*l${n}`)}]`);

test.each([
  ['binary', Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 13, 1, 2, 3])],
  ['alias-bomb', `---\nl0: &l0 lol\n${aliasLevels.join('\n')}\n---\nword`],
  ['too-deep', '---\na: &a [*a]\n---\nword'],
  ['too-deep', `---\na: ${'['.repeat(50_000)}${']'.repeat(50_000)}\n---\nword`],
  ['too-deep', `---\n${Array.from({ length: 100 }, (_, n) => `${' '.repeat(n)}a:`).join('\n')}\n---\nword`],
  ['too-deep', `${'>'.repeat(100_000)} word`],
  ['too-deep', `${'- '.repeat(100_000)} word`],
])('%s is skipped with its path and reason, and other notes work (%#)', async (rule, content) => {
  const vault = await vaultWith({ 'bad.md': content, 'good.md': 'word' });
  const problems = [{ path: 'bad.md', rule, message: expect.stringMatching(/^skipped: .{10}/) }];
  expect(await vault.index()).toMatchObject({ notes: 1, problems });
  expect(await vault.index()).toMatchObject({ changed: 0, problems });
  expect(await vault.check()).toMatchObject({ problems });
  expect(await found(vault, 'word')).toEqual(['good.md']);
  await expect(vault.show('bad.md')).rejects.toMatchObject({ code: 'unreadable' });
});

test('a note over 50 MB is skipped, and returns when it shrinks', async () => {
  const vault = await vaultWith({ 'huge.md': 'word' });
  fs.truncateSync(`${vault.root}/huge.md`, 50 * 1024 * 1024 + 1);
  expect(await vault.index()).toMatchObject({
    notes: 0,
    problems: [{ path: 'huge.md', rule: 'too-large', severity: 'error' }],
  });
  fs.truncateSync(`${vault.root}/huge.md`, 4);
  expect(await listed(vault)).toEqual(['huge.md']);
});

test('ordinary YAML aliases are expanded', async () => {
  const vault = await vaultWith({ 'a.md': '---\nbase: &b [1, 2]\ncopy: *b\n---\n' });
  expect((await vault.show('a')).frontmatter).toEqual({ base: [1, 2], copy: [1, 2] });
});
