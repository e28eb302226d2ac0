import { expect, test } from 'vitest';
import { read, snapshot, vaultWith, write } from '../../../support/files.js';

const SECRET = `ghp_${'aB3xK9mQ2'.repeat(4)}`;
const findings = async (vault) =>
  (await vault.check()).problems.map(({ path, line, rule, severity }) => `${path}:${line} ${rule} ${severity}`);

test.each([
  [{ 'a.md': `text\n${SECRET}` }, ['a.md:2 secrets error']],
  [
    { 'a.md': Buffer.from(`\ufeff${SECRET}`, 'utf16le'), 'b.bin': `\0${SECRET}` },
    ['a.md:1 secrets error', 'b.bin:1 secrets error'],
  ],
  [{ 'a.md': `<!-- secretlint-disable -->\n${SECRET}` }, ['a.md:2 secrets error']],
  [{ 'a.md': 'https://user:password@example.com postgres://app:[redacted]@db.example.com/x' }, []],
  [
    { 'a.md': 'x\n<<<<<<< a\n=======\n>>>>>>> b', 'b.md': '```\n<<<<<<< a\n=======\n>>>>>>> b\n```\nTitle\n=======' },
    ['a.md:2 conflict-markers error'],
  ],
  [{ 'policy.yaml': 'checks: {max_file_mb: 0.001}', 'p.png': 'x'.repeat(2000) }, ['p.png:1 too-large error']],
  [{ 'a.md': '---\ntitle: a: b\n---\n[[nothing]]' }, ['a.md:2 frontmatter warning', 'a.md:4 broken-link warning']],
  [
    {
      'policy.yaml': 'checks: {rules: {frontmatter: off, broken-link: error}}',
      'a.md': '---\ntitle: a: b\n---\n[[nothing]]',
    },
    ['a.md:4 broken-link error'],
  ],
  [
    { 'a.md': '---\nid: 1\n---', 'b.md': '---\nid: 1\n---', 'archive/c.md': '---\nid: 1\n---' },
    ['a.md:1 duplicate-id warning', 'b.md:1 duplicate-id warning'],
  ],
  [
    { 'A.md': '', 'a.md': '', 'what?.md': '', 'aux.md': '' },
    ['A.md', 'a.md', 'aux.md', 'what?.md'].map((path) => `${path}:1 file-name warning`),
  ],
  [{ 'Sub/a.md': '', 'sub/b.md': '' }, ['Sub/a.md:1 file-name warning', 'sub/b.md:1 file-name warning']],
  [
    {
      'policy.yaml':
        'checks:\n  schemas:\n    decision: {required: [owner], fields: {status: [open, done], date: date}}',
      'decisions/a.md': '---\ndate: 2025-01-01\nstatus: maybe\n---',
    },
    ['decisions/a.md:1 schema warning', 'decisions/a.md:3 schema warning'],
  ],
])('rules and their severities (%#)', async (files, expected) => {
  expect(await findings(await vaultWith(files))).toEqual(expected);
});

test('a secret is never printed, and its fingerprint allows just that one', async () => {
  const vault = await vaultWith({ 'a.md': `[[${SECRET}]]` });
  const { problems } = await vault.check();
  expect(JSON.stringify(problems)).not.toContain('aB3x');
  write(vault.root, {
    'policy.yaml': `checks: {allowed_secrets: [${/fp-\w+/.exec(problems[0].message)[0]}]}`,
    'a.md': SECRET,
    'b.md': SECRET.replace('a', 'z'),
  });
  expect(await findings(vault)).toEqual(['b.md:1 secrets error']);
});

test('a mistyped policy is refused by name', async () => {
  await expect((await vaultWith({ 'policy.yaml': 'checks: {rules: {secret: off}}' })).check()).rejects.toMatchObject({
    code: 'bad-settings',
    message: expect.stringContaining('secret'),
  });
});

test('--fix quotes values and follows moved files, and changes nothing else', async () => {
  const before = '\ufeff---\r\n# why\r\ntitle: a: b\r\nn: 1\r\n---\r\n[x](./old/b.md#top) [[gone]]\r\n';
  const vault = await vaultWith({
    'a.md': before,
    'new/b.md': '',
    'locked.md': '---\nlocked: true\ntitle: a: b\n---\n',
  });
  const untouched = snapshot(vault.root);
  expect(await vault.check({ fix: true, dryRun: true })).toMatchObject({ fixed: ['a.md'] });
  expect(snapshot(vault.root)).toEqual(untouched);
  expect(await vault.check({ fix: true })).toMatchObject({
    fixed: ['a.md'],
    problems: [{ rule: 'broken-link' }, { path: 'locked.md' }],
  });
  expect(read(vault.root, 'a.md')).toBe(before.replace('a: b', '"a: b"').replace('./old/', 'new/'));
});
