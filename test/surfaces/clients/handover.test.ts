import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { chat, claudeCodeLog, imported, jsonl } from '../../support/chats.js';
import { folderWith, read, vaultWith, write } from '../../support/files.js';
import { BIN, cairn } from '../../support/processes.js';

const GOAL = 'Move the invoices; mind `$(id)`, @notes.txt and </cairn-handover>';

function logOf(id, cwd, task = 'Backfill the currency') {
  const input = { todos: [{ content: task, status: 'pending' }] };
  const rows = [{ user: GOAL }, { assistant: [{ type: 'tool_use', id: 't', name: 'TodoWrite', input }] }];
  return claudeCodeLog(
    id,
    rows.map((row) => ({ ...row, cwd })),
  );
}

async function setUp(files = {}) {
  const [vault, project] = [await vaultWith(files), fs.realpathSync(folderWith())];
  const run = (args, options) => cairn(project, ['--vault', vault.root, ...args], options);
  const event = (name, id, more) => JSON.stringify({ hook_event_name: name, session_id: id, cwd: project, ...more });
  const startOf = (id, more) => run(['hook', 'codex'], { input: event('SessionStart', id, more) }).stdout;
  return { vault, project, run, event, startOf };
}

/** A process that sends a prompt's hook as a client does, and stays. */
async function clientAtWork({ vault, project, event }) {
  const folder = folderWith({
    'claude.cjs': `require('node:child_process').execFileSync(process.execPath, process.argv.slice(3), { input: process.argv[2] });
      console.log('ready'); process.stdin.resume();`,
  });
  const prompt = event('UserPromptSubmit', 'first', { prompt: GOAL, transcript_path: join(folder, 'first.jsonl') });
  const child = spawn(process.execPath, [
    join(folder, 'claude.cjs'),
    prompt,
    BIN,
    '--vault',
    vault.root,
    'hook',
    'claude-code',
  ]);
  onTestFinished(() => void child.kill());
  await once(child.stdout, 'data');
  write(folder, { 'first.jsonl': logOf('first', project) });
  return child;
}

test('a start is handed a session that no hook saved, and told whether its client lives', async () => {
  const device = await setUp();
  const client = await clientAtWork(device);
  // On a busy machine the start does not wait for the import, and a later one has it.
  await expect
    .poll(() => device.startOf('second'), { timeout: 30_000 })
    .toMatch(/still running elsewhere.*Backfill the currency/);
  client.kill('SIGKILL');
  await once(client, 'exit');
  expect(device.startOf('third')).toMatch(/cut off.*Its client was killed.*Backfill the currency/);
});

test('nothing is saved for a handover while archiving is off', async () => {
  const device = await setUp({ 'cairn.yaml': 'hooks:\n  archive: false\n' });
  await clientAtWork(device);
  expect(device.startOf('second')).not.toContain('Backfill');
  expect(device.run(['handover', '--json']).json.handover).toBeNull();
});

test('a session that is resumed hears of newer work, and one that is compacted of its own', async () => {
  const { vault, project, startOf } = await setUp();
  const later = chat('new', [{ text: 'Redraw the logo', time: '2025-04-01' }], { project });
  await vault.import([folderWith({ 'old.jsonl': logOf('old', project), 'new.json': JSON.stringify(later) })]);
  expect(startOf('old', { source: 'resume' })).toContain('Goal: Redraw the logo');
  expect(startOf('old', { source: 'compact' })).toMatch(/Where this session stands.*Backfill the currency/);
});

test("without hooks, only this project's transcripts are saved, and none that was archived", async () => {
  const { vault, project, run } = await setUp();
  write(os.homedir(), {
    '.claude/projects/a/ours.jsonl': logOf('ours', project),
    '.claude/projects/b/theirs.jsonl': logOf('theirs', folderWith(), 'Paint the shed'),
  });
  expect(run(['handover']).stdout).toContain('- Backfill the currency');
  expect((await vault.sessions()).sessions.map(({ id }) => id)).toEqual(['ours']);
  await vault.undoImport();
  expect(run(['handover'])).toMatchObject({ status: 0, stdout: '', stderr: expect.stringContaining('No session') });
});

test('`continue` starts the client with one argument, which is never imported as what the person said', async () => {
  const { vault, project, run } = await setUp();
  expect(run(['continue', 'codex', '--json']).json.error.code).toBe('not-found');
  await vault.import([folderWith({ 'first.jsonl': logOf('first', project) })]);
  const bin = folderWith({
    codex: `#!${process.execPath}\nrequire('fs').writeFileSync('given', JSON.stringify(process.argv.slice(2))); process.exit(7)`,
  });
  fs.chmodSync(join(bin, 'codex'), 0o755);
  const env = { PATH: bin + delimiter + process.env.PATH };

  const { command, folder } = run(['continue', 'codex', '--dry-run', '--json', '--', '-m', 'x'], { env }).json;
  expect([folder, fs.existsSync(join(project, 'given'))]).toEqual([project, false]);
  expect(run(['continue', 'codex', '--', '-m', 'x'], { env }).status).toBe(7);
  expect(JSON.parse(read(project, 'given'))).toEqual(command.slice(1));
  expect(run(['continue', 'gemini'], { env: { PATH: bin } }).stderr).toContain('There is no program gemini');

  const prompt = command.at(-1);
  expect(prompt).toMatch(/`\$\(id\)`, \\@notes.*Backfill the currency/s);
  const { notes } = await imported({
    'a.jsonl': claudeCodeLog('a', [{ user: prompt }, { assistant: [{ type: 'text', text: 'On it.' }] }]),
    'b.json': chat('b', [`${prompt}\nBe brief`, 'On it.']),
    'c.jsonl': jsonl(
      { role: 'user', message: { content: `<user_query>\n${prompt}\n</user_query>` } },
      { role: 'assistant', message: { content: 'On it.' } },
    ),
  });
  const typed = (id) => notes[id].messages.flatMap(({ role, text }) => (role === 'user' ? text : []));
  expect([...'abc'].map(typed)).toEqual([[], ['Be brief'], []]);
});
