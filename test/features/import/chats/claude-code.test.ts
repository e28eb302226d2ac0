import { expect, test } from 'vitest';
import { at, claudeCodeLog, imported, jsonl, said, sources } from '../../../support/chats.js';
import { remove, snapshot, vaultWith, write } from '../../../support/files.js';

const [A, B] = ['aaaaaaaa', 'bbbbbbbb'].map((start) => `${start}-0000-4000-8000-000000000000`);
const call = (id, name, input = {}) => [{ type: 'tool_use', id, name, input }];
const result = (tool_use_id, content, is_error) => [{ type: 'tool_result', tool_use_id, content, is_error }];

test('a reply over several rows is merged and counted once, and parallel results are all paired', async () => {
  const usage = (output_tokens) => ({ input_tokens: 10, output_tokens, cache_read_input_tokens: 100 });
  const log = claudeCodeLog(A, [
    { user: 'Go' },
    { assistant: 'One', id: 'm', usage: usage(1) },
    { assistant: 'Two', id: 'm', usage: usage(2) },
    { assistant: call('t1', 'Read'), id: 'm', usage: usage(3) },
    { assistant: call('t2', 'Bash', { command: 'ls' }), id: 'm', usage: usage(50) },
    { user: result('t2', 'second', true) },
    { user: result('t1', 'first'), parentUuid: 'row3' },
    { user: 'Repeated id', uuid: 'row0' },
    { user: 'Stranded', parentUuid: 'missing' },
    { type: 'api-request-blob', user: 'Go', uuid: undefined },
  ]);
  const { note } = await imported({ [`${A}.jsonl`]: log });
  expect(said(note)).toEqual(['user: Go', 'assistant: One\n\nTwo', 'Read: first', 'Bash: second', 'user: Stranded']);
  expect(note.messages[3].tool).toEqual({ name: 'Bash', input: 'ls', failed: true });
  expect(note).toMatchObject({
    id: A,
    branches: [],
    frontmatter: { project: '/work/app', tokens: { input: 10, output: 50, cached: 100 } },
  });
});

test('injected text is neither the person nor the title', async () => {
  const log = claudeCodeLog(A, [
    { user: 'Caveat', isMeta: true },
    {
      user: '<command-name>/clear</command-name>\n<command-message>clear</command-message>\n<command-args></command-args>',
    },
    { user: '<local-command-stdout>Done</local-command-stdout>' },
    { type: 'attachment', attachment: { type: 'hook_additional_context', content: ['Recalled'] } },
    { user: '<system-reminder>Be good</system-reminder><cairn-context>Recalled</cairn-context>\nReal question' },
    { assistant: 'No response requested.', model: '<synthetic>' },
    { type: 'system', subtype: 'compact_boundary', parentUuid: null, logicalParentUuid: 'row5' },
    { user: 'So far', isCompactSummary: true },
    { type: 'summary', summary: 'Another session', leafUuid: 'elsewhere' },
  ]);
  const { note } = await imported({ [`${A}.jsonl`]: log });
  expect(said(note)).toEqual([
    'notice: /clear',
    'user: Real question',
    'notice: No response requested.',
    'summary: So far',
  ]);
  expect(note.title).toBe('Real question');
  const titled = await imported({
    'x.jsonl': log + jsonl({ type: 'custom-title', customTitle: 'Mine' }, { type: 'ai-title', aiTitle: 'Theirs' }),
  });
  expect(titled.note).toMatchObject({ title: 'Mine', path: note.path });
});

test('a prompt typed during a turn shows once', async () => {
  const queue = (content) => ({ type: 'queue-operation', operation: 'enqueue', content, uuid: undefined });
  const rows = [
    queue('First'),
    { user: 'First' },
    queue('Attached'),
    { type: 'attachment', attachment: { type: 'queued_command', prompt: 'Attached' } },
    queue('Only queued'),
  ];
  const { note } = await imported({ [`${A}.jsonl`]: claudeCodeLog(A, rows) });
  expect(said(note)).toEqual(['user: First', 'user: Attached', 'user: Only queued']);
});

test('a rewind makes a branch', async () => {
  const rows = [
    { user: 'Q1' },
    { assistant: 'A1' },
    { user: 'Wrong' },
    { assistant: 'Oops' },
    { user: 'Right', parentUuid: 'row1' },
  ];
  const { note } = await imported({ [`${A}.jsonl`]: claudeCodeLog(A, rows) });
  expect(said(note)).toEqual(['user: Q1', 'assistant: A1', 'user: Right']);
  expect(said(note.branches[0])).toEqual(['user: Wrong', 'assistant: Oops']);
});

test('subagents are their own notes, linked both ways in whichever order they come', async () => {
  const folder = sources({
    [`${A}.jsonl`]: claudeCodeLog(A, [
      { user: 'Delegate' },
      { user: 'Inline task', isSidechain: true, parentUuid: null },
    ]),
    [`${A}/subagents/agent-x1.jsonl`]: claudeCodeLog(A, [{ user: 'Task', isSidechain: true, agentId: 'x1' }]),
  });
  const { vault, notes } = await imported(folder);
  expect(said(notes[A])).toEqual(['user: Delegate']);
  expect(said(notes.x1)).toEqual(['task: Task']);
  expect(said(notes.row1)).toEqual(['task: Inline task']);
  expect(notes[A].links.map(({ path }) => path)).toEqual([notes.row1.path, notes.x1.path]);
  expect(notes.x1.links.map(({ path }) => path)).toEqual([notes[A].path]);

  const other = await vaultWith({});
  await other.import([`${folder}/${A}.jsonl`]);
  await other.import([`${folder}/${A}`]);
  expect(snapshot(other.root)).toEqual(snapshot(vault.root));
});

test.each([
  ['keeps the old session id', B],
  ['has the new session id', A],
])('copied history that %s is stored once', async (_way, sessionId) => {
  const history = [{ user: 'Shared question' }, { assistant: 'Shared answer' }];
  const copy = claudeCodeLog(A, [
    ...history.map((row) => ({ ...row, sessionId })),
    { user: 'Later', timestamp: at(90) },
  ]);
  const { vault, notes } = await imported({ [`${A}.jsonl`]: copy, [`${B}.jsonl`]: claudeCodeLog(B, history) });
  expect(notes[A]).toMatchObject({
    messages: [{ text: 'Later' }],
    branches: [],
    frontmatter: { parent: B, relation: 'resumed' },
  });
  expect((await vault.sessions()).sessions[0].thread).toEqual([notes[B].path, notes[A].path]);
  const alone = await imported({ [`${A}.jsonl`]: copy });
  expect(alone.note.body).toContain('Shared answer');
});

test('a saved result is read from tool-results, and from nowhere else', async () => {
  const stub = (path) =>
    `<persisted-output>\nOutput too large. Full output saved to: /gone/${A}/tool-results/${path}\n</persisted-output>`;
  const rows = [
    { assistant: [...call('t1', 'Bash'), ...call('t2', 'Bash')] },
    { user: [...result('t1', stub('big.txt')), ...result('t2', stub('../../secret.txt'))] },
  ];
  const { note } = await imported({
    [`${A}.jsonl`]: claudeCodeLog(A, rows),
    [`${A}/tool-results/big.txt`]: 'All of it',
    'secret.txt': 'No',
  });
  expect(said(note)).toEqual(['Bash: All of it', `Bash: ${stub('../../secret.txt')}`]);
});

test('an original that goes on after it was forked stays the original', async () => {
  const history = [{ user: 'Shared question' }, { assistant: 'Shared answer' }];
  const folder = sources({
    [`${A}.jsonl`]: claudeCodeLog(A, history),
    [`${B}.jsonl`]: claudeCodeLog(B, [...history, { user: 'Fork', uuid: 'f' }]),
  });
  const { vault } = await imported(folder);
  write(folder, { [`${A}.jsonl`]: claudeCodeLog(A, [...history, { user: 'Later', timestamp: at(90) }]) });
  expect(await vault.import([folder])).toMatchObject({ updated: 1 });
  remove(vault.root, '.cairn');
  expect(await vault.import([folder])).toMatchObject({ unchanged: 2 });
  expect(said(await vault.show(A))).toEqual(['user: Shared question', 'assistant: Shared answer', 'user: Later']);
  expect(said(await vault.show(B))).toEqual(['user: Fork']);
});

test("the person's own tags stay, and so do the client's inside code", async () => {
  const user = '<INSTRUCTIONS>Translate</INSTRUCTIONS>\n```\n<system-reminder>Example</system-reminder>\n```';
  expect(said((await imported({ 'a.jsonl': claudeCodeLog(A, [{ user }]) })).note)).toEqual([`user: ${user}`]);
});
