import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Database } from '../../../../tooling/core/index/database.js';
import { at, imported, jsonl, said, sources } from '../../../support/chats.js';
import { snapshot } from '../../../support/files.js';

describe('Codex', () => {
  const row = (type, payload, minute = 0) => ({ timestamp: at(minute), type, payload });
  const item = (role, text) => row('response_item', { type: 'message', role, content: [{ type: 'input_text', text }] });
  const event = (type, rest) => row('event_msg', { type, ...rest });
  const tokens = (total) =>
    event('token_count', {
      info: total && { total_token_usage: { input_tokens: total, cached_input_tokens: 0, output_tokens: total } },
    });
  const header = row('session_meta', { id: 's', cwd: '/work/app' });

  test('mirrors pair one to one, repeats stay, and injected text goes', async () => {
    const log = jsonl(
      ...[
        header,
        item('developer', 'Rules'),
        item('user', '# AGENTS.md instructions for /work\nBe good'),
        item('user', '<environment_context>x</environment_context>'),
      ],
      ...[item('user', 'again'), event('user_message', { message: 'again' }), tokens(10)],
      row('response_item', {
        type: 'function_call',
        name: 'shell',
        call_id: 'c',
        arguments: '{"command":["bash","-lc","make"]}',
      }),
      row('response_item', {
        type: 'function_call_output',
        call_id: 'c',
        output: '{"output":"broke","metadata":{"exit_code":2}}',
      }),
      ...[event('agent_message', { message: 'Only an event' }), item('user', 'again')],
      event('item_completed', { item: { type: 'UserMessage', content: [{ type: 'text', text: 'again' }] } }),
      row('compacted', { message: 'So far', replacement_history: [{ role: 'user', content: [{ text: 'Old' }] }] }),
      ...[
        item('user', 'Withdrawn'),
        event('thread_rolled_back', { num_turns: 1 }),
        tokens(30),
        tokens(null),
        row('unknown_kind', {}),
      ],
    );
    const { note } = await imported({ 'rollout.jsonl': log });
    expect(said(note)).toEqual([
      'user: again',
      'shell: broke',
      'assistant: Only an event',
      'user: again',
      'summary: So far',
    ]);
    expect(note.messages[1].tool).toMatchObject({ input: 'make', failed: true });
    expect(said(note.branches[0])).toEqual(['user: Withdrawn']);
    expect(note).toMatchObject({ title: 'again', frontmatter: { tokens: { input: 30, output: 30 } } });
  });

  test('a fork goes by its first header, and counts what it inherited once', async () => {
    const [parent, fork] = ['019e0001-0000-7000', '019e0002-0000-7000'];
    const history = [
      row('session_meta', { id: parent }),
      event('task_started', { turn_id: parent }),
      item('user', 'Shared'),
      tokens(10),
    ];
    const own = [event('task_started', { turn_id: '019e0002-0005-7000' }), item('user', 'Own'), tokens(15)];
    const { notes } = await imported({
      'a.jsonl': jsonl(row('session_meta', { id: fork, forked_from_id: parent }), ...history, ...own),
      'b.jsonl': jsonl(...history),
    });
    expect(notes[fork]).toMatchObject({
      messages: [{ text: 'Own' }],
      branches: [],
      frontmatter: { parent, relation: 'forked', tokens: { input: 5 } },
    });
  });

  test('the old form is read, and a Zstandard twin counts once', async () => {
    const log = Buffer.from(
      jsonl(
        { id: 'old', timestamp: at(0), instructions: null },
        { record_type: 'state' },
        item('user', 'Hello').payload,
      ),
    );
    // A frame with one uncompressed block.
    const blockHeader = Buffer.alloc(3);
    blockHeader.writeUIntLE((log.length << 3) | 1, 0, 3);
    const packed = Buffer.concat([Buffer.from('28b52ffd0058', 'hex'), blockHeader, log]);
    expect(said((await imported({ 'a.jsonl.zst': packed })).note)).toEqual(['user: Hello']);
    expect((await imported({ 'a.jsonl': log, 'a.jsonl.zst': packed })).report).toMatchObject({
      added: 1,
      unchanged: 0,
      skipped: [],
    });
  });
});

describe('Gemini CLI', () => {
  const header = { sessionId: 'g', projectHash: 'h', startTime: at(0) };
  const message = (id, type, content, rest) => ({ id, type, content, timestamp: at(1), ...rest });

  test('the log is replayed', async () => {
    const toolCalls = [{ name: 'ls', args: {}, status: 'success', resultDisplay: { files: 1 } }];
    const log = jsonl(
      header,
      { $set: { messages: [message('0', 'user', '<session_context>x</session_context>')] } },
      message('1', 'user', [{ text: '<hook_context>x</hook_context>\n\nAsked' }]),
      ...[
        message('2', 'gemini', ''),
        message('2', 'gemini', '', { toolCalls }),
        message('3', 'user', [{ functionResponse: { response: {} } }]),
      ],
      ...[
        message('4', 'user', 'Rewound'),
        { $rewindTo: '4' },
        message('5', 'gemini', 'Done'),
        { $patch: { removeIds: ['1'] } },
      ],
    );
    const { note } = await imported({ 'app/chats/session.jsonl': log, 'app/.project_root': '/work/app\n' });
    expect(said(note)).toEqual(['user: Asked', 'ls: {"files":1}', 'assistant: Done']);
    expect(said(note.branches[0])).toEqual(['user: Rewound']);
    expect(note).toMatchObject({ title: 'Asked', frontmatter: { project: '/work/app' } });
  });

  test('of twins the log wins, and a subagent finds its parent by its folder', async () => {
    const first = message('1', 'user', 'Asked');
    const { report, notes } = await imported({
      'chats/session.json': { ...header, messages: [first] },
      'chats/session.jsonl': jsonl(header, first, message('2', 'gemini', 'Resumed')),
      'chats/g/sub.jsonl': jsonl({ ...header, sessionId: 'sub', kind: 'subagent' }, first),
    });
    expect(report).toMatchObject({ added: 2, updated: 0 });
    expect(said(notes.g)).toEqual(['user: Asked', 'assistant: Resumed']);
    expect(said(notes.sub)).toEqual(['task: Asked']);
    expect(notes.sub.backlinks).toEqual([notes.g.path]);
  });
});

describe('Cursor', () => {
  const line = (role, text) => ({ role, message: { content: [{ type: 'text', text }] } });
  const transcript = jsonl(
    line('user', '<timestamp>Monday, Mar 3, 2025, 12:00 PM (UTC+2)</timestamp><user_query>\nFirst\n</user_query>'),
    ...[line('assistant', 'Short\n\n[REDACTED]'), { type: 'turn_ended' }, line('user', 'Second')],
  );

  test('a transcript is unwrapped', async () => {
    const { note } = await imported({ 'c1/c1.jsonl': transcript });
    expect(said(note)).toEqual(['user: First', 'assistant: Short', 'user: Second']);
    expect(note.messages[0].time).toBe(at(0));
  });

  test.each(['a.vscdb', 'z.vscdb'])(
    'the database %s is read in header order, merged by id, and left as it is',
    async (name) => {
      const folder = sources({ 'c1.jsonl': transcript });
      const db = new Database(`${folder}/${name}`);
      db.exec('CREATE TABLE cursorDiskKV (key TEXT PRIMARY KEY, value BLOB)');
      const rows = {
        'bubbleId:c1:a': {
          type: 2,
          text: 'Rich',
          toolFormerData: { name: 'read_file', params: '{"path":"x"}', result: 'content' },
        },
        'bubbleId:c1:b': { type: 1, text: 'First' },
        'bubbleId:c1:null': null,
        'composerData:c1': {
          name: 'Named',
          createdAt: Date.parse(at(0)),
          fullConversationHeadersOnly: ['b', 'gone', 'null', 'a'].map((bubbleId) => ({ bubbleId })),
        },
        'composerData:draft': {},
        'cursorAuth/accessToken': 'login-canary',
      };
      for (const [key, value] of Object.entries(rows))
        db.run('INSERT INTO cursorDiskKV VALUES (?, ?)', key, value && JSON.stringify(value));
      const before = snapshot(folder);
      const { vault, note, report } = await imported(folder);
      expect(report).toMatchObject({ added: 1, empty: 1, skipped: [] });
      expect(said(note)).toEqual(['user: First', 'assistant: Rich', 'read_file: content', 'user: Second']);
      expect(note).toMatchObject({ title: 'Named', branches: [] });
      expect(JSON.stringify(snapshot(vault.root))).not.toContain('canary');
      expect(snapshot(folder)).toEqual(before);
      fs.rmSync(`${vault.root}/.cairn`, { recursive: true });
      expect(await vault.import([folder])).toMatchObject({ updated: 0, unchanged: 1 });
    },
  );
});

describe('OpenCode', () => {
  const info = { id: 'ses_1', title: 'New session - 2025', time: { created: Date.parse(at(0)) } };

  test('an export may start with a banner', async () => {
    const messages = [
      {
        info: { role: 'user' },
        parts: [
          { type: 'text', text: '"Two words"' },
          { type: 'text', text: 'Injected', synthetic: true },
        ],
      },
      {
        info: { role: 'assistant' },
        parts: [
          { type: 'step-start' },
          { type: 'tool', tool: 'bash', state: { status: 'running', input: { command: 'x' } } },
        ],
      },
      { type: 'assistant', content: [{ type: 'text', text: 'Flat' }] },
    ];
    const { note } = await imported({
      'a.json': `Exporting session: ses_1${JSON.stringify({ info, messages }, null, 2)}`,
    });
    expect(note.title).toBe('Two words');
    expect(said(note)).toEqual(['user: Two words', 'bash: ', 'assistant: Flat']);
  });

  test('both stores are read, the open database with its log, and the database wins', async () => {
    const stored = (id, text) => ({
      [`storage/session/p/${id}.json`]: { ...info, id },
      [`storage/message/${id}/msg_${id}.json`]: { id: `msg_${id}`, role: 'user' },
      [`storage/part/msg_${id}/prt_1.json`]: { id: 'prt_1', type: 'text', text },
    });
    const folder = sources({ ...stored('ses_1', 'Stale'), ...stored('ses_2', 'Only in storage') });
    const db = new Database(`${folder}/opencode.db`);
    db.exec(`PRAGMA journal_mode = WAL;
      CREATE TABLE session (id, title, time_created); CREATE TABLE message (id, session_id, time_created, data); CREATE TABLE part (id, message_id, data);
      INSERT INTO session VALUES ('ses_1', 'T', 1741000000000);
      INSERT INTO message VALUES ('a', 'ses_1', 2, '{"role":"assistant"}'), ('b', 'ses_1', 1, '{"role":"user"}');
      INSERT INTO part VALUES ('1', 'a', '{"type":"text","text":"Answer"}'), ('2', 'b', '{"type":"text","text":"Fresh"}')`);
    const { vault, notes, report } = await imported(folder);
    expect(report).toMatchObject({ added: 2, skipped: [] });
    expect(said(notes.ses_1)).toEqual(['user: Fresh', 'assistant: Answer']);
    expect(said(notes.ses_2)).toEqual(['user: Only in storage']);
    db.exec(`INSERT INTO part VALUES ('3', 'a', '{"type":"text","text":"More"}')`);
    expect(await vault.import([folder])).toMatchObject({ updated: 1, unchanged: 1 });
  });
});
