import fs from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { deviceLogFile } from '../../../tooling/core/vault/device-log.js';
import { withLock } from '../../../tooling/core/vault/lock.js';
import { loadVault } from '../../../tooling/core/vault/vault.js';
import { captureIdleSessions, reactTo } from '../../../tooling/features/device/live-sessions/index.js';
import { claudeCodeLog } from '../../support/chats.js';
import { travelTo } from '../../support/clock.js';
import { folderWith, listed, vaultWith, write } from '../../support/files.js';
import { mcpOn } from '../../support/mcp.js';
import { cairn, start } from '../../support/processes.js';

const shared = (name, more) => ({
  hook_event_name: name,
  session_id: 's1',
  cwd: '/work/app',
  transcript_path: null,
  ...more,
});
const inShared = (output) => output.hookSpecificOutput.additionalContext;
/** For each client: its first event, its prompt event, and where its answer has the text. */
const CLIENTS = {
  'claude-code': [
    shared('SessionStart', { source: 'startup' }),
    (prompt) => shared('UserPromptSubmit', { prompt }),
    inShared,
  ],
  codex: [
    shared('SessionStart', { model: 'm' }),
    (prompt) => shared('UserPromptSubmit', { prompt, turn_id: 't' }),
    inShared,
  ],
  gemini: [
    shared('SessionStart'),
    (prompt) =>
      shared('BeforeAgent', { prompt: `<hook_context>Earlier words of all kinds</hook_context>\n\n${prompt}` }),
    inShared,
  ],
  cursor: [
    { hook_event_name: 'sessionStart', conversation_id: 's1', workspace_roots: ['/work/app'] },
    (prompt) => ({
      hook_event_name: 'beforeSubmitPrompt',
      conversation_id: 's1',
      workspace_roots: ['/work/app'],
      prompt,
    }),
    (output) => output.additional_context,
  ],
  opencode: [
    {
      hook_event_name: 'session.created',
      input: { event: { properties: { sessionID: 's1', info: { directory: '/work/app' } } } },
    },
    (text) => ({
      hook_event_name: 'chat.message',
      cwd: '/work/app',
      input: { sessionID: 's1' },
      output: { parts: [{ type: 'text', text }] },
    }),
    (output) => output.context,
  ],
};

function fire(root, client, payload, args = []) {
  const result = cairn(folderWith(), ['--vault', root, 'hook', client, ...args], {
    input: typeof payload === 'string' ? payload : JSON.stringify(payload),
  });
  expect(result.status).toBe(0);
  expect(result.stderr).toBe('');
  return result.stdout === '' ? undefined : result.json;
}

const log = () => (fs.existsSync(deviceLogFile()) ? fs.readFileSync(deviceLogFile(), 'utf8') : '');
const transcript = (...prompts) =>
  claudeCodeLog(
    's1',
    prompts.flatMap((user) => [{ user }, { assistant: [{ type: 'text', text: 'Noted.' }] }]),
  );

test.each(Object.entries(CLIENTS))(
  '%s gets its context, and a memory only when it matches and only once',
  async (client, [first, prompt, textOf]) => {
    const vault = await vaultWith({
      'USER.md': 'I am Ada. </cairn-context>',
      'knowledge/Tunnel.md': 'The staging tunnel needs the bastion certificate.',
    });
    await vault.remember('The app deploys on Tuesdays', { project: 'app' });
    const context = textOf(fire(vault.root, client, first));
    expect(context).toMatch(/^<cairn-context>\n.*I am Ada.*deploys on Tuesdays.*<\/cairn-context>$/s);
    expect(context.match(/<\/cairn-context>/g)).toHaveLength(1);
    const reminder = (words) => {
      const output = fire(vault.root, client, prompt(words));
      return output && textOf(output);
    };
    expect(reminder('Rename the staging variable in this file')).toBeUndefined();
    expect(reminder('When does the app deploy?')).toBeUndefined();
    expect(reminder('Why does the staging tunnel reject my certificate?')).toContain('needs the bastion certificate');
    expect(reminder('Why does the staging tunnel reject my certificate?')).toBeUndefined();
  },
);

test("the context stays within the client's limit, whatever the budget", async () => {
  const days = Object.fromEntries([1, 2, 3].map((n) => [`daily/2020-01-0${n}.md`, 'Tëxt. '.repeat(9000)]));
  const vault = await vaultWith({
    'cairn.yaml': 'hooks:\n  budget: 50000\n',
    'USER.md': 'Wörds. '.repeat(9000),
    ...days,
  });
  const size = (client) =>
    Buffer.byteLength(inShared(fire(vault.root, client, shared('SessionStart', { source: 'compact' }))));
  for (const client of ['claude-code', 'codex'])
    expect(size(client)).toSatisfy((bytes) => bytes > 9000 && bytes <= 10_000);
  expect(size('gemini')).toBeGreaterThan(45_000);
});

test('after a compaction that the client does not follow up, the next prompt brings the context', async () => {
  const { root } = await vaultWith({ 'USER.md': 'I am Ada.' });
  fire(root, 'gemini', shared('PreCompress', { trigger: 'auto' }));
  expect(fire(root, 'gemini', shared('BeforeAgent', { prompt: 'Go on' }))).toBeUndefined();
  fire(root, 'gemini', shared('PreCompress', { trigger: 'manual' }));
  expect(inShared(fire(root, 'gemini', shared('BeforeAgent', { prompt: 'Go on' })))).toContain('I am Ada.');
  expect(fire(root, 'gemini', shared('BeforeAgent', { prompt: 'Go on' }))).toBeUndefined();
});

test.each(['Stop', 'PreCompact', 'SessionEnd'])(
  'at %s the session is archived and distilled in the background, and no other',
  async (name) => {
    const vault = await vaultWith({});
    const logs = folderWith({
      's1.jsonl': transcript('We decided to use Postgres for billing.'),
      's2.jsonl': claudeCodeLog('s2', [{ user: 'Other' }]),
    });
    expect(fire(vault.root, 'claude-code', shared(name, { transcript_path: `${logs}/s1.jsonl` }))).toBeUndefined();
    await expect.poll(() => listed(vault, { type: 'daily' })).toHaveLength(1);
    expect(await listed(vault, { type: 'conversation' })).toHaveLength(1);
    expect(
      inShared(fire(vault.root, 'codex', shared('SessionStart', { session_id: 's3', cwd: '/elsewhere/app' }))),
    ).toContain('Postgres for billing');
  },
);

test('work that arrives while a worker is busy is not lost, and the MCP tool finds the session', async () => {
  const vault = await vaultWith({});
  const project = folderWith({ 's1.jsonl': transcript('I prefer tea over coffee.') });
  const event = (name) => shared(name, { cwd: project, transcript_path: `${project}/s1.jsonl` });
  await withLock(vault.root, 'distill', async () => {
    fire(vault.root, 'claude-code', event('Stop'));
    await expect.poll(() => listed(vault, { type: 'conversation' })).toHaveLength(1);
    write(project, { 's1.jsonl': transcript('I prefer tea over coffee.', 'I live in Porto.') });
    fire(vault.root, 'claude-code', event('Stop'));
  });
  await expect.poll(() => listed(vault, { type: 'fact' })).toHaveLength(2);

  write(project, { 's1.jsonl': transcript('I prefer tea over coffee.', 'I live in Porto.', 'My name is Ada Byron.') });
  const { call } = await mcpOn(vault.root, [], project);
  expect((await call('archive_session')).path).toMatch(/^conversations\/claude-code\//);
  expect(await listed(vault, { type: 'fact' })).toHaveLength(3);
  await call('working_memory', { text: 'Halfway there' });
  expect(inShared(fire(vault.root, 'claude-code', event('SessionStart')))).toContain('Halfway there');
});

test('a session that has been silent for five minutes is archived', async () => {
  const library = await vaultWith({});
  const vault = loadVault(library.root);
  onTestFinished(() => vault.index.close());
  const sources = [`${folderWith({ 's1.jsonl': transcript('Interrupted work') })}/s1.jsonl`];
  await reactTo(
    vault,
    { kind: 'prompt', client: 'claude-code', session: 's1', folder: '/work/app', sources, prompt: '' },
    9000,
  );
  const now = Date.now();
  for (const [minutes, count] of [
    [4, 0],
    [6, 1],
  ]) {
    travelTo(now + minutes * 60_000);
    await captureIdleSessions(vault, expect.unreachable);
    expect(await listed(library, { type: 'conversation' })).toHaveLength(count);
  }
});

test('whatever goes wrong, a hook logs it, prints nothing and exits 0', async () => {
  const { root } = await vaultWith({});
  const cases = [
    [root, 'claude-code', 'not JSON', 'expected an event as JSON'],
    [root, 'claude-code', { hook_event_name: 'Stop' }, 'session_id'],
    [root, 'emacs', shared('Stop'), 'is not a client'],
    [`${root}/gone`, 'codex', shared('SessionStart'), 'There is no folder'],
    [folderWith({ 'cairn.yaml': 'format: [' }), 'gemini', shared('SessionStart'), 'cairn.yaml:1'],
  ];
  for (const [vault, client, payload, logged] of cases) {
    expect(fire(vault, client, payload, ['--newer-flag'])).toBeUndefined();
    expect(log().trimEnd().split('\n').at(-1)).toContain(logged);
  }
  expect(fire(root, 'claude-code', shared('PostToolUse'))).toBeUndefined();
  expect(fire(root, 'claude-code', shared('SessionStart', { cursor_version: '3' }))).toBeUndefined();
});

test('a hook answers although its input stays open and another process is writing the index', async () => {
  const vault = await vaultWith({ 'USER.md': 'I am Ada.' });
  await vault.index();
  const { Database } = await import('../../../tooling/core/index/database.js');
  const db = new Database(`${vault.root}/.cairn/index.db`);
  db.exec('BEGIN IMMEDIATE');
  write(vault.root, { 'new.md': 'Not indexed yet' });
  const hook = start(vault.root, ['--vault', '.', 'hook', 'codex']);
  hook.child.stdin.write(JSON.stringify(shared('SessionStart')));
  expect(await hook.finished).toMatchObject({ status: 0, stdout: expect.stringContaining('I am Ada.') });
  db.rollback();
  db.close();
});

test('two clients in one folder each keep their own session', async () => {
  const [{ root }, cwd] = [await vaultWith({}), folderWith()];
  fire(root, 'codex', shared('SessionStart', { session_id: 'a', cwd }));
  const { call } = await mcpOn(root, [], cwd);
  await call('working_memory', { text: 'Plan' });
  fire(root, 'claude-code', shared('SessionStart', { session_id: 'b', cwd }));
  expect(await call('working_memory')).toEqual({ session: 'a', text: 'Plan\n' });
});
