import { expect, test } from 'vitest';
import { folderWith, vaultWith, write } from '../../support/files.js';
import { git } from '../../support/processes.js';

async function judgeWith(deny) {
  const allow = ['rm', 'git', 'chmod', 'deploy'].map((shell) => ({ shell }));
  const vault = await vaultWith({ 'policy.yaml': JSON.stringify({ permissions: { allow, deny } }) });
  await vault.trust();
  const folder = folderWith({ 'build/a.o': '', 'payroll/pay.txt': '' });
  return { vault, judge: async (shell) => (await vault.testPolicy({ shell, folder })).action };
}

test.each([
  [
    'rm -rf',
    {
      deny: ['rm -Rf x', 'rm -r --force x', 'rm x --rec --for', 'rm -vfR x'],
      allow: ['rm -r x', 'rm -f x', 'rm --verbose x'],
    },
  ],
  ['rm --recursive', { deny: ['rm -R x', 'rm -fr x'], allow: ['rm -f x'] }],
  ['git clean -fd', { deny: ['git clean --force -d', 'git clean -xdf'], allow: ['git clean -n'] }],
  [
    'git commit --no-verify',
    {
      deny: ['git commit -n -m x', 'git commit -anm x', 'git commit --no-veri'],
      allow: ['git commit -mnew', 'git commit -am x'],
    },
  ],
  ['git branch -D', { deny: ['git branch --delete --force x', 'git branch -df x'], allow: ['git branch -d x'] }],
  ['git push --delete', { deny: ['git push -d origin x', 'git push origin :x'], allow: ['git push origin x'] }],
  ['chmod -R', { deny: ['chmod --recursive 777 x'], allow: ['chmod -r x'] }],
  [
    'deploy --force',
    {
      deny: ['deploy --force'],
      ask: ['deploy -f', 'deploy -vF', 'deploy --forc'],
      allow: ['deploy --fast', 'deploy -v'],
    },
  ],
])('a rule against %s holds for its other spellings', async (rule, expected) => {
  const { judge } = await judgeWith([{ shell: rule }]);
  for (const [action, commands] of Object.entries(expected))
    for (const command of commands) expect([command, await judge(command)]).toEqual([command, action]);
});

test('a denied folder concerns only the commands that may reach it', async () => {
  const { judge } = await judgeWith([{ path: 'payroll' }]);
  const commands = ['rm -r build', 'rm -r payroll', 'rm -r .', 'grep -r pay', 'grep -r pay build'];
  expect(await Promise.all(commands.map(judge))).toEqual(['allow', 'deny', 'ask', 'ask', 'allow']);
});

test("the vault's git settings are guarded against `git config` too", async () => {
  const { vault, judge } = await judgeWith([]);
  git(vault.root, 'init');
  const commands = ['core.hooksPath x', '--get user.name'].map((rest) => `git -C '${vault.root}' config ${rest}`);
  expect(await Promise.all(commands.map(judge))).toEqual(['ask', 'allow']);
});

test.each(['permission:\n  deny: [{shell: ls}]', 'deny: [{shell: ls}]'])(
  'the policy %j is an error, and allows nothing',
  async (text) => {
    const { vault, judge } = await judgeWith([]);
    write(vault.root, { 'policy.yaml': text });
    expect(await judge('ls')).toBe('ask');
    expect((await vault.check()).problems).toMatchObject([{ path: 'policy.yaml', severity: 'error' }]);
  },
);

test('a word that is no file is not taken for a denied path, and a path after git -C is read from there', async () => {
  const { judge } = await judgeWith([{ path: 'payroll' }]);
  const verdicts = {
    'grep -rn payroll build': 'allow',
    'grep -A 3 payroll build/a.o': 'allow',
    'git commit -am payroll': 'allow',
    'git checkout -b payroll': 'allow',
    'git log --grep=payroll': 'allow',
    'rg --files build': 'allow',
    "find . -name a -not -path './payroll/*'": 'allow',
    'grep -r x . --exclude-dir=payroll': 'ask',
    'grep -e x payroll/pay.txt': 'deny',
    'grep -f payroll/pay.txt build': 'deny',
    'git checkout HEAD -- payroll': 'deny',
    'git -C build log -p -- ../payroll': 'deny',
    'git -C payroll log -p': 'deny',
  };
  for (const [command, action] of Object.entries(verdicts))
    expect([command, await judge(command)]).toEqual([command, action]);
});
