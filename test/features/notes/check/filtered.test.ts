import { expect, test } from 'vitest';
import { checkCommits, listCommits, readPolicy } from '../../../../tooling/features/notes/check/index.js';
import { write } from '../../../support/files.js';
import { CRYPT, commit, filteredVault, LFS } from '../../../support/filters.js';
import { bareRepository, cairn, git, run } from '../../../support/processes.js';

const TOKEN = ['ghp', 'wWPw5k4aXcaT4fNP0UcnZwJUVFk6LO0pINUx'].join('_');
const brief = (problems) => problems.map(({ path, rule }) => `${path} ${rule}`);

async function staged(vault, files) {
  write(vault.root, files);
  git(vault.root, 'add', '--all');
  return brief((await vault.check({ staged: true })).problems);
}

async function outgoing({ root }) {
  commit(root);
  return brief(await checkCommits(root, '', readPolicy(root), await listCommits(root, 'HEAD'), 'HEAD'));
}

test.each([CRYPT, LFS])('a locked note cannot be changed: %s', async (attributes) => {
  const locked = '---\nlocked: true\n---\n';
  const vault = await filteredVault({ 'diary/.gitattributes': `*.md ${attributes}\n`, 'diary/a.md': `${locked}one\n` });
  expect(await staged(vault, { 'diary/a.md': `${locked}two\n`, 'diary/b.md': 'b\n' })).toEqual(['diary/a.md locked']);
  expect(await outgoing(vault)).toEqual(['diary/a.md locked']);
});

test('a secret blocks in Git LFS, and not when it is encrypted', async () => {
  const vault = await filteredVault({ '.gitattributes': `a.md ${CRYPT}\nb.txt ${LFS}\n` });
  expect(await staged(vault, { 'a.md': `${TOKEN}\n`, 'b.txt': `${TOKEN}\n` })).toEqual(['b.txt secrets']);
  expect(await outgoing(vault)).toEqual(['b.txt secrets']);
});

test('a file in Git LFS is never too large', async () => {
  const vault = await filteredVault({
    '.gitattributes': `*.mov ${LFS}\n`,
    'policy.yaml': 'checks:\n  max_file_mb: 0.01\n',
  });
  const big = Buffer.alloc(20_000);
  expect(await staged(vault, { 'a.mov': big, 'b.bin': big })).toEqual(['b.bin too-large']);
  expect((await vault.check()).problems).toMatchObject([{ path: 'b.bin', message: expect.stringContaining('LFS') }]);
});

test('encrypted settings are judged by their text here, and accepted by a server', async () => {
  const vault = await filteredVault({ '.gitattributes': `*.yaml ${CRYPT}\n*.md ${CRYPT}\n`, 'a.md': 'a\n' });
  expect(await staged(vault, { 'policy.yaml': 'checks:\n  max_file_mb: 9\n' })).toEqual([]);
  expect(await outgoing(vault)).toEqual([]);
  const remote = bareRepository();
  cairn(remote, ['hooks', 'install', '--server']);
  expect(run(vault.root, 'git', ['push', '--quiet', remote, 'HEAD'])).toMatchObject({ status: 0, stderr: '' });
  write(vault.root, { 'policy.yaml': 'permissions:\n  deny: 3\n' });
  git(vault.root, 'add', '--all');
  expect((await vault.check({ staged: true })).problems[0].message).toContain('deny');
});
