import { expect, test } from 'vitest';
import { archivePath } from '../../../tooling/core/vault/archive.js';
import { loadVault } from '../../../tooling/core/vault/vault.js';
import { closeWorktree, openWorktree } from '../../../tooling/features/automation/agent-runs/worktree.js';
import { writing } from '../../../tooling/features/notes/index.js';
import { settleFiles } from '../../../tooling/features/sync/resolve.js';
import { exists, folderWith, listed, read, snapshot, write } from '../../support/files.js';
import { CRYPT, commit, filteredVault, inTheClear, LFS } from '../../support/filters.js';
import { cairn, git } from '../../support/processes.js';

const rulesOf = ({ rules = [] }) => rules.map(({ file, rule }) => `${file}: ${rule}`);

test.each([
  ['.gitignore', '/work/reviews/', ['.gitignore: /job/reviews/']],
  ['.gitignore', '/work/reviews/*.md', ['.gitignore: /job/reviews/*.md']],
  ['.gitignore', '/work/*\n!/work/agenda.md', ['.gitignore: /job/reviews/']],
  ['.gitignore', 'reviews/', []],
  ['work/.gitignore', '/reviews/', []],
  ['.git/info/exclude', '/work/reviews/', ['.git/info/exclude: /job/reviews/']],
  ['.gitattributes', `/work/** ${CRYPT}`, [`.gitattributes: /job/** ${CRYPT}`]],
  ['.gitattributes', `/work/reviews/*.md ${CRYPT}`, [`.gitattributes: /job/reviews/*.md ${CRYPT}`]],
  [
    '.gitattributes',
    `/work/reviews/spring.md ${LFS}`,
    ['.gitattributes: /job/reviews/spring.md filter=lfs diff=lfs -text'],
  ],
  ['work/.gitattributes', `/reviews/** ${CRYPT}`, []],
  ['.git/info/attributes', `/work/reviews/** ${CRYPT}`, [`.git/info/attributes: /job/reviews/** ${CRYPT}`]],
])('a moved folder keeps what %s says: %s', async (file, rule, added) => {
  const vault = await filteredVault({ 'work/agenda.md': 'Monday\n' });
  write(vault.root, { [file]: `${rule}\n`, 'work/reviews/spring.md': 'Doubts\n' });
  const before = snapshot(vault.root);
  expect(rulesOf(await vault.move('work', 'job', { dryRun: true }))).toEqual(added);
  expect(snapshot(vault.root)).toEqual(before);
  expect(rulesOf(await vault.move('work', 'job'))).toEqual(added);
  expect(read(vault.root, 'job/reviews/spring.md')).toBe('Doubts\n');
  expect(inTheClear(vault.root, 'Doubts')).toEqual([]);
  expect(git(vault.root, 'ls-files', 'job')).toContain('agenda');
});

test("a private file's name stays on this device, in a vault that is one folder of a repository", async () => {
  const vault = await filteredVault(
    { '.gitignore': '/v/work/clinic.md\n', 'v/work/a.md': 'a\n', 'v/work/clinic.md': 'Doubts\n' },
    'v',
  );
  expect(rulesOf(await vault.move('work', 'job'))).toEqual(['../.git/info/exclude: /v/job/clinic.md']);
  expect(inTheClear(vault.root, 'Doubts')).toEqual([]);
  expect(inTheClear(vault.root, 'clinic')).toEqual([]);
});

test('a move that no rule can protect is refused, and changes nothing', async () => {
  const vault = await filteredVault({
    '.gitattributes': `/diary/** ${CRYPT}\n`,
    'open/.gitattributes': '* !filter\n',
    'diary/a.md': 'a\n',
  });
  const before = snapshot(vault.root);
  await expect(vault.move('diary/a.md', 'open/')).rejects.toThrow(/is encrypted.*overrides/);
  expect(snapshot(vault.root)).toEqual(before);
});

test("the settings' ignore and deny rules follow, and a locked attachment stays", async () => {
  const vault = await filteredVault({
    'cairn.yaml': '# Mine\nformat: 1\nignore:\n  - /work/drafts/\n',
    'policy.yaml': 'checks:\n  locked: [/deeds/a.pdf]\npermissions:\n  deny:\n    - path: work/pay\n',
    'work/drafts/a.md': 'a\n',
    'work/pay/b.md': 'b\n',
    'deeds/a.pdf': 'pdf',
  });
  expect(rulesOf(await vault.move('work', 'job'))).toEqual([
    'cairn.yaml: ignore: /job/drafts/',
    'policy.yaml: deny: job/pay',
  ]);
  expect(await listed(vault, { in: 'job' })).toEqual(['job/pay/b.md']);
  expect(read(vault.root, 'cairn.yaml')).toContain('# Mine');
  await expect(vault.move('deeds', 'old')).rejects.toThrow('deeds/a.pdf is locked');
});

test('what is set aside or archived stays encrypted, and the command says how', async () => {
  const { root } = await filteredVault({
    '.gitattributes': `/diary/** ${CRYPT}\n/b/** ${CRYPT}\n`,
    'diary/a.md': 'a\n',
    'b/b.md': 'biopsy\n',
  });
  write(root, { 'diary/a.md': 'biopsy\n' });
  expect(cairn(root, ['restore', 'diary/a.md']).stderr).toContain(`/archive/diary/** ${CRYPT}`);
  const vault = loadVault(root);
  await writing(vault, async (writer) => {
    expect(await writer.keepUnlessCommitted('b/b.md')).toBeUndefined();
    await writer.archive('b/b.md');
  });
  await vault.index.close();
  expect(['archive/diary/a.md', 'archive/b/b.md'].map((path) => read(root, path))).toEqual(['biopsy\n', 'biopsy\n']);
  expect(inTheClear(root, 'biopsy')).toEqual([]);
});

test.each(['--skip-worktree', '--assume-unchanged'])(
  'an edit that %s keeps back is not pushed from the archive',
  async (flag) => {
    const vault = await filteredVault({ 'a.md': 'one\n' });
    git(vault.root, 'update-index', flag, 'a.md');
    write(vault.root, { 'a.md': 'Doubts\n' });
    expect(rulesOf(await vault.restore('a.md'))).toEqual(['.git/info/exclude: /archive/a.md']);
    expect(inTheClear(vault.root, 'Doubts')).toEqual([]);
  },
);

test("an agent's worktree is decrypted, and commits nothing that an uncommitted rule protects", async () => {
  const { root } = await filteredVault({ '.gitattributes': `/diary/** ${CRYPT}\n`, 'diary/a.md': 'lake\n' });
  const first = await openWorktree(root, 'first');
  write(first.path, { 'diary/b.md': read(first.path, 'diary/a.md') });
  expect(await closeWorktree(root, first, 'Run', true)).toMatchObject({ status: 'merged' });
  expect(read(root, 'diary/b.md')).toBe('lake\n');
  expect(inTheClear(root, 'lake')).toEqual([]);

  write(root, { 'health/.gitattributes': `*.md ${CRYPT}\n` });
  const second = await openWorktree(root, 'second');
  write(second.path, { 'health/a.md': 'biopsy\n' });
  expect(await closeWorktree(root, second, 'Run', true)).toMatchObject({
    status: 'kept',
    reason: expect.stringContaining('health/a.md'),
  });
  expect(git(root, 'log', '--all', '--name-only')).not.toContain('health');
});

test('a locked note can be restored only to its committed text', async () => {
  const vault = await filteredVault({ 'a.md': 'one\n' });
  write(vault.root, { 'a.md': 'two\n', 'policy.yaml': 'checks:\n  locked: [/a.md]\n' });
  commit(vault.root);
  await expect(vault.restore('a.md', { at: 'HEAD~1' })).rejects.toMatchObject({ code: 'blocked' });
  write(vault.root, { 'a.md': 'three\n' });
  expect(rulesOf(await vault.restore('a.md'))).toEqual(['policy.yaml: locked: /archive/a.md']);
  expect(read(vault.root, 'a.md')).toBe('two\n');
});

test('encrypted text is not written in the clear by an export, a site or a share', async () => {
  const { root } = await filteredVault(
    {
      '.gitattributes': `/v/diary/** ${CRYPT}\n/v/skills/** ${CRYPT}\n`,
      'v/diary/a.md': 'biopsy\n',
      'v/skills/s/SKILL.md': '---\nname: s\ndescription: d\n---\nbiopsy\n',
    },
    'v',
  );
  const team = await filteredVault({});
  cairn(root, ['vault', 'add', 'team', team.root]);
  for (const command of [
    'export --passport --out me.md',
    'export --out ../out',
    'site build --out ../site',
    'skill export s',
    'share diary/a.md --to team',
    'memory import diary/a.md',
  ])
    expect(cairn(root, command.split(' ')).stderr, command).toMatch(/is encrypted/);
  expect(cairn(root, ['export', '--passport', '--out', 'diary/me.md']).status).toBe(0);
  expect(cairn(root, ['share', 'diary/a.md', '--to', 'team', '--plain']).status).toBe(0);
  expect(inTheClear(root, 'biopsy')).toEqual([]);
});

test.each([
  ['current', { '.obsidian/app.json': 'mine', 'archive/_obsidian/app.conflict-1234abcd.json': 'theirs' }],
  ['other', { '.obsidian/app.json': 'theirs', 'archive/_obsidian/app.json': 'mine' }],
  ['both', { '.obsidian/app.json': 'mine', '.obsidian/app 2.json': 'theirs' }],
])('a conflict copy in a hidden folder is settled: %s', async (keep, expected) => {
  const [path, name] = ['.obsidian/app.json', '.obsidian/app.conflict-1234abcd.json'];
  const { root } = await filteredVault({
    '.gitattributes': `/.obsidian/** ${CRYPT}\n`,
    [path]: 'mine',
    [name]: 'theirs',
  });
  await settleFiles(root, { kind: 'file', path, name }, keep);
  expect(snapshot(root)).toMatchObject(expected);
  expect(exists(root, name)).toBe(false);
  expect([...inTheClear(root, 'mine'), ...inTheClear(root, 'theirs')].filter((file) => file.endsWith('json'))).toEqual(
    [],
  );
});

test('an ignored conflict copy does not take the place of a file that is pushed', async () => {
  const vault = await filteredVault({ 'a.md': 'theirs\n' });
  write(vault.root, { 'a.conflict-1234abcd.md': 'Doubts\n', '.git/info/exclude': '/a.conflict-1234abcd.md\n' });
  await expect(vault.resolve('a.md', { keep: 'other' })).rejects.toThrow('git tracks that path');
  expect(rulesOf(await vault.resolve('a.md', { keep: 'both' }))).toEqual(['.git/info/exclude: /a 2.md']);
  expect(inTheClear(vault.root, 'Doubts')).toEqual([]);
});

test('a name of 255 bytes can be archived twice', () => {
  const name = `${'é'.repeat(126)}.md`;
  const root = folderWith({ [`archive/${name}`]: '' });
  expect(archivePath(root, name)).toBe(`archive/${'é'.repeat(125)} 2.md`);
});
