// Run by run.mjs, inside its namespaces.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { BIN, CLIENTS, Device } from './device.mjs';
import { ANSWER, LIMIT, SHELL_WORD, STALL, startModel } from './model.mjs';

assert.deepEqual(
  Object.keys(os.networkInterfaces()),
  ['lo'],
  'this suite runs only where there is nothing but loopback',
);

const scenario = (name, run) => test(name, { skip: !new RegExp(process.env.ONLY).test(name) }, run);
const has = (text, wanted) => assert.ok(text.includes(wanted), `"${wanted}" is missing from ${text.slice(-600)}`);

async function eventually(check) {
  for (let tries = 60; ; await sleep(500)) {
    try {
      return await check();
    } catch (error) {
      if (tries-- === 0) throw error;
    }
  }
}

const cairnProcesses = () =>
  fs
    .readdirSync('/proc')
    .filter(
      (pid) =>
        /^\d+$/.test(pid) &&
        fs.existsSync(`/proc/${pid}/cmdline`) &&
        fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes(BIN),
    );

async function deviceWithNotes() {
  const device = new Device();
  await device.cairn('init', device.vault);
  device.write({
    'my notes/USER.md': 'I keep bees in Porto.',
    'my notes/knowledge/Coast.md': 'The lighthouse is painted orange.',
    'my notes/knowledge/Tunnel.md': 'The staging tunnel needs the bastion certificate.',
  });
  return device;
}

for (const name of Object.keys(CLIENTS)) {
  scenario(`${name}: context reaches the model, a tool call works, and the session lands in the vault`, async () => {
    const [device, model] = [await deviceWithNotes(), await startModel()];
    const send = await device.connect(name, model.url);
    const prompt = 'Why does the staging tunnel reject my certificate?';
    has(await send(prompt), ANSWER);

    const last = model.requests.findLast((request) => request.includes('lighthouse')) ?? model.requests.at(-1);
    for (const wanted of ['I keep bees in Porto.', 'needs the bastion certificate', 'painted orange'])
      has(last, wanted);
    await eventually(async () => {
      const { notes } = await device.cairn('list', '--type', 'conversation');
      assert.equal(notes.length, 1);
      const { messages } = await device.cairn('show', notes[0].path);
      const textsOf = (role) => messages.filter((message) => message.role === role).map(({ text }) => text);
      assert.deepEqual([textsOf('user'), textsOf('assistant').at(-1)], [[prompt], ANSWER]);
      assert.equal((await device.cairn('list', '--type', 'daily')).notes.length, 1);
      assert.deepEqual(cairnProcesses(), []);
    });
    const { checks } = await device.cairn('doctor');
    assert.equal(checks.find((check) => check.name === 'background').message, 'no problem in the last day');
  });
}

for (const name of Object.keys(CLIENTS)) {
  scenario(`${name}: an installed skill and agent are discovered`, async () => {
    const [device, model] = [await deviceWithNotes(), await startModel()];
    const send = await device.connect(name, model.url);
    await device.cairn('skill', 'init', 'hives', '--description', 'Inspects hives for mites.');
    await device.cairn('agent', 'new', 'apiarist', '--description', 'Advises on swarms.');
    await device.cairn('skill', 'assign', 'hives');
    await device.cairn('agent', 'attach', 'apiarist');
    await device.cairn('install', name);
    await send('Hello there');
    const sent = model.requests.join('');
    assert.ok(!sent.includes('- skill hives'), 'the client is to find it, not be told by the hook');
    // Codex gives its model a skill's name and path, and no description.
    for (const wanted of [name === 'codex' ? 'hives/SKILL.md' : 'Inspects hives for mites.', 'Advises on swarms.'])
      has(sent, wanted);
  });
}

for (const name of Object.keys(CLIENTS)) {
  scenario(`${name}: the gate stops a denied tool call, and the model is told why`, async () => {
    const [device, model] = [await deviceWithNotes(), await startModel()];
    const send = await device.connect(name, model.url, '--gate');
    await device.cairn('policy', 'add', 'deny', '--path', 'README.md');
    await send(SHELL_WORD);
    has(model.requests.join(''), 'Denied (deny path: README.md)');
    assert.ok(!model.requests.join('').includes('A shop.'));
  });
}

scenario('claude-code: the context returns after a compaction', async () => {
  const [device, model] = [await deviceWithNotes(), await startModel()];
  const send = await device.connect('claude-code', model.url);
  await send('Hello there');
  device.write({ 'my notes/USER.md': 'I now keep goats.' });
  await send('/compact', '--continue');
  await eventually(async () => {
    const log = fs
      .readdirSync(`${device.home}/.claude/projects`, { recursive: true })
      .find((file) => file.endsWith('.jsonl'));
    has(
      fs.readFileSync(`${device.home}/.claude/projects/${log}`, 'utf8').split('compact_boundary')[1] ?? '',
      'I now keep goats.',
    );
  });
});

scenario('a decision told to claude-code on one device is in the request that codex sends from another', async () => {
  const [laptop, desktop, model] = [await deviceWithNotes(), new Device(), await startModel()];
  const remote = `${laptop.home}/remote.git`;
  await laptop.run(['git', 'init', '--bare', remote]);
  await laptop.run(['git', '-C', laptop.vault, 'remote', 'add', 'origin', remote]);
  await (await laptop.connect('claude-code', model.url))('We decided to use CockroachDB for billing.');
  await eventually(async () => assert.equal((await laptop.cairn('list', '--type', 'daily')).notes.length, 1));
  await laptop.cairn('sync');

  await desktop.cairn('clone', remote, desktop.vault);
  model.requests.length = 0;
  await (await desktop.connect('codex', model.url))('Add a table for refunds.');
  assert.match(
    model.requests[0],
    /own rules and decisions[^#]*- We decided to use CockroachDB for billing\. \([^)]*decisions\//,
  );
});

const GOAL = 'Move the invoices to the new schema.';
const TASKS = ['Write the migration', 'Backfill the currency column', 'Drop the legacy table'];
const PLAN = { plan: TASKS.map((step, at) => ({ step, status: ['completed', 'in_progress', 'pending'][at] })) };
const CHECK = 'node check.cjs';
/** For each way of working: the client, its flags, and steps that finish the first task and run a check that fails. */
const WORK = {
  'claude-code': [
    'claude-code',
    ['--allowedTools', 'Bash'],
    [
      ...TASKS.map((subject) => ({ name: 'TaskCreate', input: { subject, description: subject } })),
      { name: 'TaskUpdate', input: { taskId: '1', status: 'completed' } },
      { name: 'TaskUpdate', input: { taskId: '2', status: 'in_progress' } },
      { name: 'Bash', input: { command: CHECK } },
    ],
  ],
  codex: [
    'codex',
    ['--sandbox', 'danger-full-access'],
    [
      { name: 'update_plan', input: PLAN },
      { name: 'exec_command', input: { cmd: CHECK } },
    ],
  ],
  'codex in code mode': [
    'codex',
    ['--sandbox', 'danger-full-access', '--model', 'gpt-6.3-astra'],
    [
      {
        name: 'exec',
        input: `await tools.update_plan(${JSON.stringify(PLAN)}); text(await tools.exec_command({ cmd: '${CHECK}' }))`,
      },
    ],
  ],
};

async function deviceWithCheck() {
  const device = await deviceWithNotes();
  device.write({ 'shop/check.cjs': `throw new RangeError(['rounding', 'differs'].join(' '));` });
  await device.run(['git', 'init']);
  return device;
}

function assertHandedOver(request, ...more) {
  const tasks = [`- ${TASKS[1]} (in progress)`, `- ${TASKS[2]}`, `Done: ${TASKS[0]}`];
  for (const wanted of [`Goal: ${GOAL}`, ...tasks, `\`${CHECK}\` → RangeError: rounding differs`, ...more])
    has(request, wanted);
}

for (const [way, [from, flags, steps]] of Object.entries(WORK)) {
  for (const to of way === 'claude-code' ? ['codex', 'gemini', 'opencode'] : ['claude-code']) {
    scenario(`handover: ${to} is handed the open tasks of ${way}, killed with SIGKILL`, async () => {
      const [device, first, next] = [await deviceWithCheck(), await startModel([...steps, STALL]), await startModel()];
      await device.connect(from, first.url);
      const send = await device.connect(to, next.url);
      const { command, env } = CLIENTS[from](first.url);
      // A client writes its transcript a moment after it sends a request.
      await device.runAndKill(
        [...command(GOAL), ...flags],
        env,
        first.stalled.then(() => sleep(1000)),
      );
      await send('go on');
      assertHandedOver(
        next.requests.find((request) => request.includes('"tools"')),
        'cut off',
        'was killed',
      );
    });
  }
}

for (const [from, to, headless] of [
  ['claude-code', 'codex', ['exec']],
  ['codex', 'claude-code', ['-p']],
  ['codex', 'gemini', ['-m', 'gemini-2.5-flash']],
  ['codex', 'opencode', ['run']],
]) {
  scenario(`handover: with no hooks, \`continue ${to}\` takes over from ${from} at its usage limit`, async () => {
    const [, flags, steps] = WORK[from];
    const [device, first, next] = [await deviceWithCheck(), await startModel([...steps, LIMIT]), await startModel()];
    const [earlier, later] = [CLIENTS[from](first.url), CLIENTS[to](next.url)];
    device.write({ ...earlier.files, ...later.files });
    await assert.rejects(device.run([...earlier.command(GOAL), ...flags], earlier.env), /usage limit/);
    await device.run([process.execPath, BIN, 'continue', to, '--', ...headless], later.env);
    assertHandedOver(next.requests.at(-1), 'cut off by a usage limit');

    await device.cairn('import');
    const [newest, oldest] = (await device.cairn('sessions')).sessions;
    assert.deepEqual([newest.prompts, oldest.prompts], [0, 1], 'the handover is not what the person said');
    const { handover } = await device.cairn('handover', newest.path);
    assert.deepEqual([handover.goal, handover.continues], [GOAL, [oldest.path]]);
  });
}

scenario('handover: claude-code gets its own open tasks back after a compaction', async () => {
  const [, flags, steps] = WORK['claude-code'];
  const [device, model] = [await deviceWithCheck(), await startModel(steps)];
  const send = await device.connect('claude-code', model.url);
  await send(GOAL, ...flags);
  await send('/compact', '--continue');
  model.requests.length = 0;
  await send('go on', '--continue');
  assertHandedOver(model.requests[0], 'Where this session stands');
});

scenario('inspector: its command line lists and calls', async () => {
  const device = await deviceWithNotes();
  const inspect = async (...args) =>
    JSON.parse(await device.run(['mcp-inspector', '--cli', 'node', BIN, 'mcp', '--method', ...args]));
  assert.equal((await inspect('tools/list')).tools.length, 12);
  const found = await inspect('tools/call', '--tool-name', 'search', '--tool-arg', 'query=lighthouse');
  assert.equal(found.structuredContent.results[0].path, 'knowledge/Coast.md');
  has(JSON.stringify(await inspect('resources/list')), 'cairn://note/USER.md');
  has(JSON.stringify(await inspect('resources/read', '--uri', 'cairn://note/USER.md')), 'bees');
  has(JSON.stringify(await inspect('prompts/get', '--prompt-name', 'catch_up')), 'bees');
});
