import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { exists, folderWith, read, snapshot, vaultWith, write } from '../../support/files.js';
import { skillText } from '../../support/skills.js';

const clients = ['claude-code', 'codex', 'gemini', 'opencode', 'factory', 'cursor'];
const statuses = ({ items }) => items.map(({ name, status }) => `${name} ${status}`);

test('each client gets its own form, and what is unassigned is pruned', async () => {
  const vault = await vaultWith({
    'skills/brew/SKILL.md': skillText('brew', 'argument-hint: kind\n'),
    'skills/brew/a.md': 'A',
    'agents/cook.md': skillText('cook', 'tools: Read, Edit\n'),
  });
  const project = folderWith({ '.claude/skills/mine/SKILL.md': 'Mine' });
  await vault.assignSkill('brew');
  await vault.attachAgent('cook');
  await vault.install({ clients, project });
  const files = snapshot(project, 'utf8');
  expect(files).toMatchObject({
    '.claude/skills/brew/SKILL.md': expect.stringContaining('argument-hint'),
    '.claude/agents/cook.md': expect.stringContaining('tools: Read, Edit'),
    '.codex/skills/brew/SKILL.md': skillText('brew'),
    '.gemini/skills/brew/a.md': 'A',
    '.gemini/agents/cook.md': expect.stringContaining('- read_file\n  - replace'),
    '.opencode/agents/cook.md': expect.stringContaining('bash: deny'),
    '.factory/droids/cook.md': expect.stringContaining('# Role'),
    '.cursor/rules/brew.mdc': expect.stringContaining('alwaysApply: false'),
  });
  expect(parse(files['.codex/agents/cook.toml'])).toMatchObject({
    name: 'cook',
    developer_instructions: expect.stringContaining('Do it well.'),
  });
  const listedFor = async (client) =>
    (await vault.context('', { client, project })).text.match(/- (?:skill|agent) \w+/g);
  expect(await listedFor('cursor')).toEqual(['- agent cook']);
  expect(await listedFor('codex')).toBeNull();
  await vault.unassignSkill('brew');
  await vault.detachAgent('cook');
  await vault.install({ clients, project });
  expect(snapshot(project)).toEqual({ '.claude/skills/mine/SKILL.md': 'Mine' });
});

test("a file that was edited, or was never Cairn's, is neither replaced nor pruned", async () => {
  const vault = await vaultWith({
    'skills/a.md': skillText('a'),
    'skills/b.md': skillText('b'),
    'cairn.yaml': 'skills:\n  codex: [a, b, c]\n',
  });
  const options = { clients: ['codex'], project: folderWith({ '.codex/skills/b/SKILL.md': 'Theirs' }) };
  expect(statuses(await vault.install(options))).toEqual(['a installed', 'b refused', 'c missing']);
  const before = snapshot(write(options.project, { '.codex/skills/a/SKILL.md': 'Edited' }));
  expect(statuses(await vault.install(options))[0]).toBe('a refused');
  await vault.install({ ...options, remove: true });
  expect(snapshot(options.project)).toEqual(before);
});

test('the watcher keeps them current, and a script that arrives waits for trust', async () => {
  const vault = await vaultWith({ 'skills/a/SKILL.md': skillText('a'), 'cairn.yaml': 'skills:\n  all: [a]\n' });
  const options = { clients: ['codex'], project: folderWith() };
  await vault.install(options);
  await vault.watch();
  write(vault.root, { 'skills/a/SKILL.md': skillText('a', '', 'Newer') });
  await expect.poll(() => read(options.project, '.codex/skills/a/SKILL.md')).toContain('Newer');
  write(vault.root, { 'skills/a/scripts/run.sh': 'echo hello' });
  expect(statuses(await vault.install(options))).toEqual(['a waiting']);
  expect(exists(options.project, '.codex/skills/a/scripts')).toBe(false);
  expect((await vault.trust({ ids: ['skill:a'] })).items[0].diff).toContain('+ echo hello');
  await vault.install(options);
  expect(read(options.project, '.codex/skills/a/scripts/run.sh')).toBe('echo hello');
});

test("a skill that was imported from a client's folder is taken over there, and is no source from then on", async () => {
  const text = skillText('a', '# why\nargument-hint: kind\n', 'Use `println!` for output.');
  const [vault, project] = [await vaultWith({}), folderWith({ '.codex/skills/a/SKILL.md': text })];
  await vault.importSkills({ source: `${project}/.codex/skills` });
  await vault.assignSkill('a');
  await vault.trust({ revoke: true });
  expect(statuses(await vault.install({ clients: ['codex'], project }))).toEqual(['a updated']);
  await vault.updateSkills();
  expect(read(vault.root, 'skills/a/SKILL.md')).toBe(text);
});

test('a name in the lists is taken off by any spelling, also when its file is gone', async () => {
  const vault = await vaultWith({
    'skills/folder/SKILL.md': skillText('a'),
    'cairn.yaml': 'skills:\n  codex: [folder]\nagents:\n  all: [gone]\n',
  });
  await vault.unassignSkill('a');
  await vault.detachAgent('gone');
  expect(read(vault.root, 'cairn.yaml')).not.toMatch(/folder|gone/);
  await expect(vault.unassignSkill('nothing')).rejects.toMatchObject({ code: 'not-found' });
});
