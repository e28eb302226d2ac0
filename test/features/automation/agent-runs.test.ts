import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { initVault } from '../../../tooling/index.js';
import { FAKE_TOKEN, setEnv } from '../../support/devices.js';
import { exists, folderWith, opened, read, vaultWith, write } from '../../support/files.js';
import { modelServer } from '../../support/model-server.js';
import { addHook, BIN, cairn, commitAll, git, isAlive, serve, start } from '../../support/processes.js';

const agent = (tools, more = '') => `---\ndescription: Works.\ntools: ${tools}\n${more}---\nBe brief.`;
const observations = (body) => body.messages.filter(({ role }) => role === 'tool').map(({ content }) => content);
const toolsIn = ({ body }) => body.tools.map((tool) => tool.name ?? tool.function.name);

/** The model makes each turn's calls in order, and then says "Done.". */
async function scripted(files, ...turns) {
  const model = await modelServer(async (body) => {
    const turn = turns[body.messages.filter(({ role }) => role === 'assistant').length];
    return turn ? { calls: typeof turn === 'function' ? await turn() : turn } : 'Done.';
  });
  const vault = await opened((await initVault(folderWith(files))).vault);
  await vault.setModel('chat', 'openai-compatible', 'm', { url: model.url });
  return { vault, model, folder: folderWith(), seen: () => observations(model.requests.at(-1).body) };
}

test('it works with its own tools, sees errors and denials, and is archived', async () => {
  const files = {
    'agents/coder.md': agent('Read, Grep, Glob, Write, Edit, Bash, TodoWrite, AskUserQuestion, cairn:remember'),
    'USER.md': 'I keep bees.',
    'policy.yaml': 'permissions:\n  deny: [{path: hidden}]',
  };
  const steps = [
    ['write', { path: 'src/new.txt', content: 'one two' }, 'Created'],
    ['edit', { path: 'src/new.txt', oldText: 'two', newText: '$& three' }, 'Changed'],
    ['shell', { command: 'cat src/new.txt; echo " $CAIRN_ACTOR"' }, 'one $& three agent coder'],
    ['write', { path: 'old.txt', content: '' }, 'Read old.txt first'],
    ['read', { path: 'old.txt' }, '1\tword [redacted]'],
    ['write', { path: 'old.txt', content: 'new [redacted]' }, 'would replace a secret'],
    ['grep', { pattern: 'wor.' }, /^old.txt:1: word \[redacted\]$/],
    ['grep', { pattern: '(a+)+b' }, 'takes too long'],
    ['glob', { pattern: '*.txt' }, /^old.txt\nsrc\/new.txt$/],
    ['read', { path: 'hidden/a.txt' }, 'Denied'],
    ['read', { path: 'link/USER.md' }, 'outside the working folder'],
    ['shell', { command: 'touch made' }, "needs the person's approval"],
    ['shell', { command: 'false' }, 'exit code 1'],
    ['cairn_forget', { fact: 'x' }, 'You have no tool'],
    ['read', '{"path": ', 'path: expected string'],
    ['cairn_remember', { text: 'The shop uses restic.' }, '"added":true'],
    ['todo', { items: [{ text: 'Test', status: 'done' }] }, '[x] Test'],
    ['ask_user', { question: 'Which?' }, 'The red one'],
  ];
  const { vault, model, folder, seen } = await scripted(files, steps);
  write(folder, { 'old.txt': `word ${FAKE_TOKEN}`, 'hidden/a.txt': 'word', slow: 'a'.repeat(50) });
  fs.symlinkSync(vault.root, `${folder}/link`);
  const report = await vault.runAgent('coder', 'Tidy the shop', { folder }, { askUser: async () => 'The red one' });
  expect(report).toMatchObject({ status: 'completed', answer: 'Done.', turns: 2, tokens: 240 });
  for (const [at, [name, , expected]] of steps.entries()) expect.soft(seen()[at], name).toMatch(expected);
  expect(model.requests[0].body.messages[0].content).toMatch(/Be brief.*I keep bees/s);
  expect(exists(folder, 'made')).toBe(false);
  const { messages } = await vault.show(report.conversation);
  expect(messages.map(({ role }) => role)).toEqual(['user', ...steps.map(() => 'tool'), 'assistant']);
});

test("an agent with no tools named only reads, also over Anthropic's API", async () => {
  const { vault, model, folder } = await scripted({ 'agents/a.md': 'Reads.', 'b.md': 'heron' }, [
    ['cairn_search', { query: 'heron' }],
  ]);
  setEnv({ KEY: 'dummy' });
  await vault.setModel('chat', 'anthropic', 'm', { url: model.url, keyEnv: 'KEY' });
  expect((await vault.runAgent('a', 'Look', { folder })).status).toBe('completed');
  expect(toolsIn(model.requests[0]).join()).toBe(
    'cairn_search,cairn_read,cairn_context,cairn_facts,cairn_saved_query,read,glob,grep',
  );
  expect(model.requests[1].body.messages.at(-1).content[0].content).toContain('b.md');
});

test('skill scripts, plugins and MCP servers wait for trust', async () => {
  const other = folderWith({ 'a.md': 'heron' });
  const files = {
    'agents/a.md': agent('mcp__team__search, Bash(git status:*)', 'skills: [count]\nplugins: ["@hello"]\n'),
    'skills/count/SKILL.md': 'Counts.',
    'skills/count/scripts/count.sh': 'echo $# arguments',
    'cairn.yaml': `mcp_servers:\n  team: ${JSON.stringify({ command: process.execPath, args: [BIN, '--vault', other, 'mcp', '--read-only'] })}\n`,
  };
  const calls = [
    ['skill_script', { script: 'count/scripts/count.sh', args: ['a b', ';'] }],
    ['plugin_hello', {}],
    ['mcp__team__search', { query: 'heron' }],
    ['shell', { command: 'git status; ls' }],
  ];
  const { vault, folder, seen } = await scripted(files, calls);
  addHook(vault.root, 'plugins/hello', `#!/bin/sh\necho '{"name":"@hello","description":"Greets"}'`);
  expect((await vault.runAgent('a', 'Go', { folder })).warnings).toHaveLength(2);
  expect(seen().join()).toMatch(/cairn trust.*no tool.*no tool/);
  await vault.trust();
  await vault.runAgent('a', 'Go', { folder }, { streams: true });
  expect(seen().join()).toMatch(/^2 arguments.*Greets.*a\.md.*You may run only/s);
});

test('turns, tokens and time are capped, and a long run is compacted', async () => {
  const { vault, model, folder } = await scripted({ 'agents/a.md': agent('Bash') });
  let command = 'seq 500';
  model.answer = (body) => (body.tools?.length ? { calls: [['shell', { command }]] } : 'THE SUMMARY');
  const run = (limits) => vault.runAgent('a', 'Count', { folder, ...limits });
  expect(await run({ maxTurns: 5, compactAt: 1500 })).toMatchObject({ status: 'max-turns', turns: 5 });
  const { body } = model.requests.at(-1);
  expect(body.messages[1].content).toContain('THE SUMMARY');
  expect(observations(body).length).toBeLessThan(3);
  expect(await run({ maxTokens: 200 })).toMatchObject({ status: 'max-tokens', turns: 2 });
  command = 'sleep 100';
  expect((await run({ timeout: '1s' })).status).toBe('timeout');
  model.failures.push(401);
  expect(await run()).toMatchObject({ status: 'failed', problem: expect.stringContaining('401') });
});

test('it delegates to four at once, to a bounded depth, and their edits of one file all land', async () => {
  const { vault, model, folder } = await scripted({ 'agents/a.md': agent('Task, Edit') });
  write(folder, { list: 'END' });
  let [open, most] = [0, 0];
  model.answer = async (body) => {
    const [task, isNew] = [body.messages[1].content, observations(body).length === 0];
    if (!isNew) {
      open -= Number(/\d/.test(task));
      return 'Done.';
    }
    if (task === 'Split') return { calls: [...'123456'].map((part) => ['delegate', { agent: 'a', task: part }]) };
    if (task === 'Deeper') return { calls: [['delegate', { agent: 'a', task }]] };
    most = Math.max(most, ++open);
    while (most < 4) await new Promise((resolve) => setTimeout(resolve, 5));
    return { calls: [['edit', { path: 'list', oldText: 'END', newText: `${task}END` }]] };
  };
  await vault.runAgent('a', 'Split', { folder });
  expect(most).toBe(4);
  expect([...read(folder, 'list')].sort().join('')).toBe('123456DEN');
  expect((await vault.runAgent('a', 'Deeper', { folder })).tokens).toBe(3 * 240);
});

test('Ctrl-C stops the whole process tree', async () => {
  const command = 'sh -c \'trap "" TERM; sleep 100 & echo $! > tmp; mv tmp pid; wait\' & wait';
  const { vault, folder } = await scripted({ 'agents/a.md': agent('Bash') }, [['shell', { command }]]);
  const { child, finished } = start(folder, [
    '--vault',
    vault.root,
    'agent',
    'run',
    'a',
    'Go',
    '--json',
    '--wait',
    '1m',
  ]);
  await expect.poll(async () => (await vault.approvals()).approvals).toHaveLength(1);
  await vault.decide((await vault.approvals()).approvals[0].id, { state: 'approved' });
  await expect.poll(() => exists(folder, 'pid')).toBe(true);
  child.kill('SIGINT');
  expect(JSON.parse((await finished).stdout)).toMatchObject({ status: 'stopped', conversation: expect.any(String) });
  expect(isAlive(read(folder, 'pid'))).toBe(false);
});

describe('--isolated', () => {
  async function isolated(meanwhile) {
    const files = { 'agents/a.md': agent('Edit, cairn:remember'), 'list.md': '---\ntags: [a]\n---\nText\n' };
    const edits = [
      ['edit', { path: 'list.md', oldText: '[a]', newText: '[a, b]' }],
      ['cairn_remember', { text: 'I keep bees' }],
    ];
    const { vault } = await scripted(files, edits, async () => {
      expect(read(vault.root, 'list.md')).toEqual(files['list.md']);
      expect(exists(vault.root, 'facts')).toBe(false);
      write(vault.root, { 'list.md': files['list.md'].replace('[a]', '[a, c]') });
      meanwhile(vault.root);
      return [['none', {}]];
    });
    commitAll(vault.root);
    return { vault, ...(await vault.runAgent('a', 'Tag it', { folder: vault.root, isolated: true })) };
  }

  test('merges back through the merge driver', async () => {
    const { vault, merge } = await isolated(commitAll);
    expect(merge).toEqual({ status: 'merged' });
    expect((await vault.show('list')).tags.sort()).toEqual(['a', 'b', 'c']);
    expect((await vault.facts()).facts).toHaveLength(1);
    expect(git(vault.root, 'branch')).toBe('* main');
  });

  test('keeps its branch when that would overwrite a save', async () => {
    const { vault, merge } = await isolated(() => {});
    expect(git(vault.root, 'show', `${merge.branch}:list.md`)).toContain('[a, b]');
    expect(read(vault.root, 'list.md')).toContain('[a, c]');
  });
});

test('an agent that waits for a job is parked, and the server resumes it', async () => {
  const calls = [
    ['cairn_add_job', { name: 'later', do: 'shell: echo arrived' }],
    ['wait_for_job', { name: 'later' }],
  ];
  const { vault, folder, seen } = await scripted({ 'agents/a.md': agent('cairn:jobs') }, calls);
  const { status, conversation, id } = await vault.runAgent('a', 'Wait', { folder });
  expect(status).toBe('parked');
  await serve(vault.root);
  await expect.poll(() => read(vault.root, conversation)).toContain('Done.');
  expect(seen()[1]).toContain('arrived');
  await expect(vault.resumeAgent(id)).rejects.toMatchObject({ code: 'not-found' });
});

test("a parked run stays unarchived if it began so, and cannot wait for the person's job", async () => {
  const calls = [
    ['wait_for_job', { name: 'mine' }],
    ['cairn_add_job', { name: 'later', when: 'in 1h', do: 'noop' }],
    ['wait_for_job', { name: 'later' }],
  ];
  const { vault, folder, seen } = await scripted({ 'agents/a.md': agent('cairn:jobs') }, calls);
  await vault.addJob('mine', { when: 'in 1h', do: 'noop' });
  const { id } = await vault.runAgent('a', 'Wait', { folder, archive: false });
  expect(await vault.resumeAgent(id)).toMatchObject({ status: 'completed', conversation: null });
  expect(seen()[0]).toContain('belongs to the person');
});

test('a job does not try again with an agent that has used up its turns', async () => {
  const { vault } = await scripted({ 'agents/a.md': agent('Read') }, [
    ['read', { path: 'a' }],
    ['read', { path: 'b' }],
  ]);
  await vault.addJob('short', { when: 'manual', do: 'cairn: agent run a Read --max-turns 1', retries: 3 });
  const { stdout } = await start(vault.root, ['--vault', '.', 'job', 'run', 'short']).finished;
  expect((await vault.job('short')).attempts, stdout).toMatchObject([
    { outcome: 'failed', output: expect.stringContaining('limit of turns') },
  ]);
});

test('ask gives passages with no model, and with one an answer whose sources exist', async () => {
  const [vault, model] = [
    await vaultWith({ 'Birds.md': 'The heron nests in March.' }),
    await modelServer(() => 'In March [[Birds.md]] [[Made up]].'),
  ];
  expect(cairn(vault.root, ['--vault', '.', 'ask', 'when does the heron nest?']).stdout).toMatch(
    /Birds.md:1\n {2}The heron nests/,
  );
  await vault.setModel('chat', 'openai-compatible', 'm', { url: model.url });
  expect(await vault.ask('when does the heron nest?')).toMatchObject({
    sources: ['Birds.md'],
    warnings: [expect.stringContaining('Made up')],
  });
  model.failures.push(401);
  expect(await vault.ask('heron')).toMatchObject({ answer: null, sources: ['Birds.md'] });
});
