import { expect, test } from 'vitest';
import { COMMAND_GROUPS } from '../../tooling/surfaces/cli/commands/index.js';
import { createProgram } from '../../tooling/surfaces/cli/program.js';
import { withCodeCache } from '../support/code-cache.js';
import { folderWith, read, write } from '../support/files.js';
import { cairn, PROJECT, run } from '../support/processes.js';

const vaultOf = (name) => folderWith({ 'cairn.yaml': 'format: 1\n', [`${name}.md`]: 'word', 'sub/.keep': '' });

test('the vault is the flag, else the variable, else the nearest, else the default', () => {
  const env = { CAIRN_HOME: withCodeCache(folderWith()) };
  const which = (cwd, args = [], more = {}) =>
    cairn(cwd, ['list', '--json', ...args], { env: { ...env, ...more } }).json;
  expect(which(folderWith()).error.code).toBe('no-vault');
  cairn(vaultOf('default'), ['init'], { env });
  const [near, CAIRN_VAULT] = [vaultOf('near'), vaultOf('variable')];
  expect(which(near, ['--vault', vaultOf('flag')], { CAIRN_VAULT }).notes[0].title).toBe('flag');
  expect(which(near, [], { CAIRN_VAULT }).notes[0].title).toBe('variable');
  expect(which(`${near}/sub`).notes[0].title).toBe('near');
  expect(which(folderWith({ 'vault/cairn.yaml': '', 'vault/below.md': '' })).notes[0].title).toBe('below');
  expect(which(folderWith()).notes[0].title).toBe('default');
});

test.each([
  [['frobnicate'], 2, 'usage'],
  [['search'], 2, 'usage'],
  [['search', 'a', '--limit', 'many'], 2, 'usage'],
  [['search', 'a', '--limt', '3'], 2, 'usage'],
  [['site', 'build'], 2, 'usage'],
  [['new', ' '], 2, 'usage'],
  [['show', 'nothing'], 1, 'not-found'],
  [['sync'], 1, 'not-a-repository'],
  [['list', '--vault', 'nowhere'], 1, 'no-vault'],
])('%j exits %i with the code %s', (args, status, code) => {
  const root = vaultOf('a');
  const asJson = cairn(root, [...args, '--json']);
  expect(asJson.status).toEqual(status);
  expect(asJson.json).toEqual({ error: { code, message: expect.any(String) } });
  expect(cairn(root, args)).toMatchObject({ status, stdout: '', stderr: `cairn: ${asJson.json.error.message}\n` });
});

test('an error among the findings exits 1, and a warning does not', () => {
  const root = write(vaultOf('a'), { 'b.md': '[[nothing]]' });
  expect(cairn(root, ['check'])).toMatchObject({ status: 0, stdout: expect.stringMatching(/^b\.md:1: broken-link: /) });
  write(root, { 'b.md': '<<<<<<< a\n=======\n>>>>>>> b\n' });
  expect(cairn(root, ['check']).status).toBe(1);
});

test('-word needs no quoting, and a note cannot drive the terminal', () => {
  const root = write(vaultOf('a'), { 'b.md': '# \x1b[2J word\nhello' });
  expect(cairn(root, ['search', 'word', '-hello', '--json']).json.results).toMatchObject([{ path: 'a.md' }]);
  for (const args of [['search', 'word'], ['show', 'b'], ['list']])
    expect(cairn(root, args).stdout).not.toContain('\x1b');
});

test('new reads its text from standard input', () => {
  const root = vaultOf('a');
  expect(cairn(root, ['new', 'Two', 'words', '--body', '-'], { input: 'Piped.' }).stdout).toBe(
    `${root}/Two words.md\n`,
  );
  expect(read(root, 'Two words.md')).toBe('# Two words\n\nPiped.\n');
});

test('every --help has an example', () => {
  const visit = (command) => {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help, command.name()).toMatch(/Examples?:\n.*cairn /);
    command.createHelp().visibleCommands(command).forEach(visit);
  };
  visit(createProgram(COMMAND_GROUPS).program);
});

test('the built library opens the starter vault, which has no problems', () => {
  const script = `import { openVault } from 'cairn-vault';
    const vault = await openVault('vault');
    console.log(JSON.stringify([await vault.check(), (await vault.search('restic room:homelab tag:homelab/backup')).results[0].type]));`;
  expect(run(PROJECT, process.execPath, ['--input-type=module', '-e', script]).json).toEqual([
    { problems: [] },
    'decision',
  ]);
});
