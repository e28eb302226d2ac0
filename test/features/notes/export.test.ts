import { expect, test } from 'vitest';
import { folderWith, opened, snapshot, vaultWith, write } from '../../support/files.js';
import { commitAll, git } from '../../support/processes.js';

const FILES = {
  'projects/a.md': '# A\n\nOpening.\n\nMore: [b](../people/a.md) ![[p.png]] #t\r\n',
  'people/a.md': '---\nupdated: 2020-01-01\n---\nPerson',
  'img/p.png': '\0',
  'img/unused.png': '\0',
};
const exported = async (vault, options) => snapshot((await vault.export({ out: folderWith(), ...options })).out);

test.each([
  [{}, Object.keys(FILES)],
  [{ scope: ['projects'] }, ['projects/a.md', 'img/p.png']],
  [{ scope: ['people/a'] }, ['people/a.md']],
  [{ exclude: ['people', '*.png'] }, ['projects/a.md']],
  [{ since: '2024' }, ['projects/a.md', 'img/p.png']],
])('export %j copies these files byte for byte', async (options, paths) => {
  expect(await exported(await vaultWith(FILES), options)).toEqual(
    Object.fromEntries(paths.map((path) => [path, FILES[path]])),
  );
});

test('--since goes by the last commit, not by the time of the checkout', async () => {
  const vault = await vaultWith({ 'old.md': '', 'edited.md': '' });
  git(vault.root, 'init');
  commitAll(vault.root, ['--date=2020-01-01T12:00:00Z']);
  write(vault.root, { 'edited.md': 'now', 'new.md': '' });
  expect(Object.keys(await exported(vault, { since: '2024' }))).toEqual(['edited.md', 'new.md']);
});

test('--minimal keeps only previews, and --flatten keeps every file and link', async () => {
  const vault = await vaultWith(FILES);
  expect((await exported(vault, { minimal: true }))['projects/a.md']).toBe(
    '---\ntitle: A\ntype: project\ntags:\n  - t\n---\n\nOpening.\n',
  );
  const flat = await opened((await vault.export({ out: folderWith(), flatten: true })).out);
  expect(Object.keys(snapshot(flat.root))).toEqual(['p.png', 'people - a.md', 'projects - a.md', 'unused.png']);
  expect((await flat.show('projects - a')).links.map(({ path }) => path)).toEqual(['people - a.md', 'p.png']);
  for (const out of [flat.root, `${vault.root}/out`])
    await expect(vault.export({ out })).rejects.toMatchObject({ code: 'unsafe-output' });
});

test.each([500, 2000, 12_000])(
  'a passport keeps within %i bytes, starts with the person, and holds nothing secret',
  async (budget) => {
    const many = Object.fromEntries(Array.from({ length: 50 }, (_, n) => [`n${n}.md`, '会议 text '.repeat(400)]));
    const vault = await vaultWith({
      ...many,
      'USER.md': 'I like tea. API_TOKEN=canary1 <private>canary2</private>',
      'MEMORY.md': 'long '.repeat(9000),
    });
    const { text, sources, omitted } = await vault.passport({ budget });
    expect(Buffer.byteLength(text)).toBeLessThanOrEqual(budget);
    expect(sources[0]).toBe('USER.md');
    expect(sources.length + omitted).toBe(52);
    expect(text).toContain('I like tea');
    expect(text).not.toMatch(/canary|\ufffd/);
  },
);

test('a passport lowers headings, but not comments in code', async () => {
  const vault = await vaultWith({ 'a.md': '# A\n\n## Part\n\n```sh\n# comment\n```\n' });
  expect((await vault.passport()).text).toContain('## A (a.md)\n\n### Part\n\n```sh\n# comment\n```\n');
});
