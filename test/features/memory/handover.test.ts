import fs from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { unreportedSessions } from '../../../tooling/features/device/live-sessions/unreported.js';
import { at, chat, claudeCodeLog, imported, jsonl, sources } from '../../support/chats.js';
import { folderWith, read, write } from '../../support/files.js';
import { git } from '../../support/processes.js';

const GOAL = 'Move the invoices to the new schema';
const user = (text) => ({ role: 'user', text });
const says = (text) => ({ role: 'assistant', text });
const tool = (name, input, text = 'ok', failed = false) => ({ role: 'tool', text, tool: { name, input, failed } });
const passes = (command, text = 'ok') => tool('Bash', { command }, text);
const fails = (command, text = 'Error: rounding differs') => tool('Bash', { command }, text, true);
const edit = (file) => tool('Edit', { file_path: `/work/shop/${file}` });
const todos = (...open) => tool('TodoWrite', { todos: open.map((content) => ({ content, status: 'pending' })) });

/** Sessions an hour apart, each given as its messages or as `{ messages, ...fields }`. */
async function handed(sessions, project = '/work/shop') {
  const chats = sessions.map((session, hour) => {
    const { messages, ...fields } = Array.isArray(session) ? { messages: session } : session;
    const timed = messages.map((message, minute) => ({ ...message, time: at(hour * 60 + minute) }));
    return chat(`s${hour}`, timed, { project, ...fields });
  });
  const { vault } = await imported({ 'chats.jsonl': jsonl(...chats) });
  const { handover, text } = await vault.handover({ project });
  return { vault, text, ...handover };
}

const workedOn = (...messages) => handed([[user(GOAL), ...messages]]);
const textsOf = ({ tasks }) => tasks.map(({ text }) => text);

describe('open tasks', () => {
  const LONG = `Backfill the "currency" column: {all} of it, ${'in small batches, '.repeat(5)}overnight`;
  const list = (key, done = 'completed') => [
    { [key]: 'Write it', status: done },
    { [key]: LONG, status: 'in_progress' },
    { [key]: 'Drop it', status: 'pending' },
  ];
  const script = `const plan = [{ step: 'Write it', status: "completed" }, { status: 'in_progress', step: \`${LONG}\` },
    { step: 'Drop it', status: 'pending' }]; await tools.update_plan({ plan })`;
  test.each([
    ['TodoWrite', [todos('Old'), tool('TodoWrite', { todos: list('content') })]],
    ['update_plan', [tool('update_plan', JSON.stringify({ explanation: 'Why', plan: list('step') }))]],
    ['a script', [tool('exec', script)]],
    [
      'write_todos',
      [tool('write_todos', { todos: [...list('description'), { description: 'No', status: 'cancelled' }] })],
    ],
    [
      'todo_write that merges',
      [
        tool('todo_write', { todos: list('content', 'pending').map((item, id) => ({ ...item, id: `t${id}` })) }),
        tool('todo_write', { merge: true, todos: [{ id: 't0', status: 'completed' }] }),
      ],
    ],
    [
      'the task tools',
      [
        ...['Write it', LONG, 'Drop it', 'No'].map((subject, n) =>
          tool('TaskCreate', { subject, description: 'More' }, `Task #${n + 7} created successfully`),
        ),
        ...Object.entries({ 7: 'completed', 8: 'in_progress', 10: 'deleted' }).map(([taskId, status]) =>
          tool('TaskUpdate', { taskId, status }),
        ),
      ],
    ],
  ])('are read from %s', async (_name, calls) => {
    expect(await workedOn(...calls)).toMatchObject({
      done: ['Write it'],
      tasks: [
        { text: LONG, status: 'in progress', from: 'list' },
        { text: 'Drop it', status: 'pending', from: 'list' },
      ],
    });
  });

  test('and errors are read from side files, when the note holds only their start', async () => {
    const many = Array.from({ length: 45 }, (_, n) => `Step ${n} ${'of many '.repeat(22)}steps`);
    const found = await workedOn(todos(...many), fails('make', `${'compiling\n'.repeat(2000)}error: no linker`));
    expect([textsOf(found), found.failing[0].error]).toEqual([many, 'error: no linker']);
  });

  test('are taken from the answer when no list was kept', async () => {
    const answer = 'Done:\n- Write it\n\n**Next steps:**\n1. Backfill\n   - slowly\n2. Drop it\n\nThat is all.';
    expect(textsOf(await workedOn(says(answer)))).toEqual(['Backfill', 'Drop it']);
    const plan = says('My plan:\n1. Backfill\n2. Drop it');
    expect(textsOf(await workedOn(plan, edit('a.ts')))).toEqual(['Backfill', 'Drop it']);
    expect(textsOf(await workedOn(plan, edit('a.ts'), says('Both are done.')))).toEqual([]);
  });

  test('from before the latest request are marked so', async () => {
    const { tasks } = await workedOn(todos('Drop it'), user('Rename the logo instead'), says('Renamed.'));
    expect(tasks).toMatchObject([{ from: 'earlier request' }]);
  });
});

test.each([
  [[fails('npm test'), passes('cd /work/shop && npm run test 2>&1 | tail')], []],
  [[fails('cd api && npm test'), passes('cd ../web && npm test')], ['cd api && npm test']],
  [[fails('npm test'), passes('cd web && npm test')], ['npm test']],
  [[fails('cd ./api/ && npm test'), passes('(cd /work/shop/api && npm test)')], []],
  [[fails('npm test -- cart'), passes('npm test')], []],
  [[fails('npm test'), passes('npm test -- cart'), passes('npm run lint')], ['npm test']],
  [[fails('git push'), passes('git push -u origin main')], []],
  [[fails('grep -r x .'), fails('rm -r build', "The user doesn't want to proceed with this tool use.")], []],
  [[passes('pytest | tail', 'E  assert 1 == 2\n1 failed')], ['pytest | tail']],
  [[fails('make'), passes('make', '')], ['make']],
  [
    [
      tool('exec_command', { cmd: 'cargo test' }, 'Process running with session ID 12'),
      tool('write_stdin', { session_id: 12 }, 'Process exited with code 1\nerror: no', true),
    ],
    ['cargo test'],
  ],
])('a command fails until it is seen to pass %#', async (calls, commands) => {
  expect((await workedOn(...calls)).failing.map(({ command }) => command)).toEqual(commands);
});

test.each([
  [[says('It is moved.')], 'finished'],
  [[says('It is moved.'), user('thanks')], 'finished'],
  [[], 'unanswered'],
  [[passes('make', '')], 'in-call'],
  [[passes('make')], 'mid-turn'],
  [[says('Now I will run the tests.')], 'mid-turn'],
])('says how a session stopped %#', async (messages, how) => {
  expect((await workedOn(...messages)).ending.how).toBe(how);
});

test("reads the clients' own reasons for stopping", async () => {
  const synthetic = (text) => ({ assistant: [{ type: 'text', text }], model: '<synthetic>', isApiErrorMessage: true });
  const claude = (id, row) => claudeCodeLog(id, [{ user: GOAL }, row]);
  const git = { branch: 'fix', repository_url: 'git@example.org:me/shop.git' };
  const codex = (id, last) =>
    jsonl(
      { type: 'session_meta', payload: { id, cwd: '/gone', git } },
      ...[{ type: 'user_message', message: GOAL }, last].map((payload) => ({ type: 'event_msg', payload })),
    );
  const { vault, notes } = await imported({
    'a.jsonl': claude('a', synthetic("You've hit your limit · resets 3pm")),
    'b.jsonl': claude('b', synthetic('The line went dead')),
    'c.jsonl': claude('c', { user: '[Request interrupted by user]' }),
    'd.jsonl': codex('d', { type: 'task_complete', error: { message: 'You’ve hit your usage limit.' } }),
    'e.jsonl': codex('e', { type: 'turn_aborted', reason: 'interrupted' }),
  });
  const found = await Promise.all([...'abcde'].map(async (session) => (await vault.handover({ session })).handover));
  expect(found.map(({ ending }) => ending.how)).toEqual(['limit', 'error', 'interrupted', 'limit', 'interrupted']);
  expect(notes.d.frontmatter).toMatchObject({ project_id: 'example.org/me/shop', git_branch: 'fix' });
});

test('a question is open in either direction, and a "yes" keeps what it answered', async () => {
  const questions = [{ question: 'Which currency?', options: [{ label: 'EUR' }, { label: 'USD' }] }];
  const asks = (result) => tool('AskUserQuestion', { questions }, result);
  expect((await workedOn(asks(''))).question).toEqual({ from: 'agent', text: 'Which currency? (EUR / USD)' });
  expect((await workedOn(asks('EUR'))).question).toBeNull();
  expect((await workedOn(says('Moved.'), user('Is the old table gone?'))).question.from).toBe('person');
  const proposal = says('It is moved. Shall I drop the old table?');
  expect((await workedOn(proposal)).question.text).toBe('Shall I drop the old table?');
  expect(await workedOn(proposal, user('yes please'))).toMatchObject({
    goal: GOAL,
    question: null,
    reply: { to: 'Shall I drop the old table?', text: 'yes please' },
  });
});

describe('among sessions', () => {
  const cutOff = [user(GOAL), todos('Backfill it', 'Drop it'), edit('a.ts'), fails('npm test')];

  test('greetings, passing questions, subagents and other projects hide nothing', async () => {
    const found = await handed([
      cutOff,
      { messages: [user('Look around'), edit('b.ts')], parent: { id: 's0', relation: 'subagent' } },
      [user('What does HTTP 418 mean?'), says('A teapot.')],
      [user('hi'), says('Hello!')],
      [user('/model opus')],
      { messages: [user('Paint the shed'), todos('Buy paint')], project: '/work/shed' },
    ]);
    expect(found).toMatchObject({ id: 's0', changed: ['a.ts', 'b.ts'], others: [] });
  });

  test('a "go on" that is cut off again keeps the goal, the tasks and the failure', async () => {
    const found = await handed([cutOff, [user('go on'), edit('b.ts')], [user('continue please'), todos('drop it.')]]);
    expect(found).toMatchObject({ id: 's2', goal: GOAL, changed: ['b.ts', 'a.ts'], failing: [{ changedSince: true }] });
    expect([textsOf(found), found.continues.length]).toEqual([['drop it.', 'Backfill it'], 2]);
  });

  test('a "go on" that finishes the work leaves nothing open', async () => {
    const finished = tool('update_plan', { plan: [{ step: 'The rest', status: 'completed' }] });
    const found = await handed([cutOff, [user('go on'), finished, passes('npm test'), says('All done.')]]);
    expect(found).toMatchObject({ goal: GOAL, tasks: [], failing: [], unfinished: false });
  });

  test('the same branch is preferred, and another is named', async () => {
    const project = folderWith();
    git(project, 'init', '-b', 'invoices');
    const logo = { messages: [user('Redraw the logo'), todos('Pick a colour')], branch: 'logo' };
    expect((await handed([{ messages: cutOff, branch: 'invoices' }, logo], project)).id).toBe('s0');
    expect((await handed([logo], project)).text).toContain('on branch logo, not invoices');
    const switched = passes('git checkout -b invoices', "Switched to a new branch 'invoices'");
    expect((await handed([{ messages: [...cutOff, switched], branch: 'main' }, logo], project)).id).toBe('s0');
  });

  test('it leads the context, says its age, and keeps its tasks in a small budget', async () => {
    const { vault } = await handed([[...cutOff, says(`Now ${'I look further. '.repeat(80)}Let me see:`)]]);
    const { text } = await vault.context('', { project: '/work/shop', budget: 1400 });
    expect(text).toMatch(/\(demo, [\d,]+ days ago\)\n> Goal: Move the invoices.*\n> It was cut off/);
    for (const wanted of ['> - Backfill it', '> - Drop it', 'rounding differs']) expect(text).toContain(wanted);
  });

  test("a session's own work comes back to it, though another is newer", async () => {
    const { vault } = await handed([cutOff, [user('Redraw the logo'), todos('Pick a colour')]]);
    const { text } = await vault.context('', { project: '/work/shop', session: 's0' });
    expect(text).toMatch(/Where this session stands[\s\S]*- Backfill it/);
  });
});

test('what is private stays out, also when it is marked afterwards and across messages', async () => {
  const { vault, path } = await workedOn(
    todos('Call <private>Ada</private>'),
    user('Ask about the Zebra merger'),
    fails('zebra --due', 'Error: zebra is late'),
    says('The zebra is late.'),
    user('Enough of that topic'),
  );
  const marked = read(vault.root, path)
    .replace('> Ask about', '> <private>Ask about')
    .replace('> Enough', '> </private>Enough');
  write(vault.root, { [path]: marked });
  const report = await vault.handover({ project: '/work/shop' });
  expect(report.text).toContain(GOAL);
  expect(JSON.stringify(report)).not.toMatch(/zebra|Ada/i);
});

test('there is none without a session, and an unknown session is an error', async () => {
  const { vault } = await imported(sources({ 'a.json': chat('a', ['hi', 'Hello!'], { project: '/work/shop' }) }));
  expect(await vault.handover({ project: '/work/shop' })).toEqual({ handover: null, text: '', warnings: [] });
  await expect(vault.handover({ session: 'nowhere' })).rejects.toMatchObject({ code: 'not-found' });
});

test.each([
  ['Codex ran out of credits, so please carry on', true],
  ["I've hit my weekly limit in Claude Code. Take over.", true],
  ['my laptop crashed, continue where you left off', true],
  ['argh, not again!', true],
  ['it crashed', false],
  ['Continue, and return 429 when a user hits the rate limit', false],
  ['the parser ran out of tokens, continue', false],
])('%j only goes on: %s', async (prompt, goesOn) => {
  const { goal } = await handed([
    [user(GOAL), todos('Drop it')],
    [user(prompt), edit('b.ts')],
  ]);
  expect(goal).toBe(goesOn ? GOAL : prompt);
});

describe('work that was cut off', () => {
  const cutOff = [user(GOAL), todos('Backfill it', 'Drop it'), edit('a.ts'), fails('npm test')];
  const aside = [user('Fix the footer'), edit('f.html'), says('Fixed.')];
  const finish = [
    tool('TodoWrite', { todos: [{ content: 'Drop it', status: 'completed' }] }),
    passes('npm test'),
    says('All done.'),
  ];

  test('is not hidden by a finished side session, and "go on" means it', async () => {
    expect((await handed([cutOff, aside])).id).toBe('s0');
    expect(await handed([cutOff, aside, [user('go on'), edit('b.ts')]])).toMatchObject({ id: 's2', goal: GOAL });
  });

  test.each(['go on', 'Get the invoices over the line'])(
    'is closed by a session that began with %j',
    async (prompt) => {
      expect(await handed([cutOff, [user(prompt), ...finish], aside])).toMatchObject({ id: 's2', others: [] });
    },
  );

  test('on another branch comes before finished work on this one', async () => {
    const project = folderWith();
    git(project, 'init', '-b', 'main');
    const sessions = [
      { messages: aside, branch: 'main' },
      { messages: cutOff, branch: 'invoices' },
    ];
    expect((await handed(sessions, project)).id).toBe('s1');
  });

  test('goes by its worktree when it names no branch', async () => {
    const project = folderWith();
    const other = `${folderWith()}/logo`;
    git(project, 'init', '-b', 'main');
    git(project, '-c', 'user.name=A', '-c', 'user.email=a@example.org', 'commit', '--allow-empty', '-m', 'Start');
    git(project, 'worktree', 'add', '--detach', other);
    const logo = { messages: [user('Redraw the logo'), todos('Pick a colour')], project: other };
    expect((await handed([cutOff, logo], project)).id).toBe('s0');
  });

  test('keeps what another session did before the person came back', async () => {
    const timed = (id, ...parts) =>
      chat(
        id,
        parts.flatMap(([start, messages]) => messages.map((message, n) => ({ ...message, time: at(start + n) }))),
        { project: '/work/shop' },
      );
    const first = timed('a', [0, cutOff], [120, [user('go on'), fails('npm run lint')]]);
    const second = timed('b', [60, [user('go on'), todos('Tell the team'), passes('npm test'), says('Nearly done.')]]);
    const { vault } = await imported({ 'chats.jsonl': jsonl(first, second) });
    expect((await vault.handover({ project: '/work/shop' })).handover).toMatchObject({
      id: 'a',
      tasks: [{ text: 'Tell the team' }],
      failing: [{ command: 'npm run lint' }],
    });
  });
});

test('a long list leaves room for the task in progress, the failure and the files', async () => {
  const many = Array.from({ length: 60 }, (_, n) => ({
    content: `Port ${n} ${'and more '.repeat(12)}`,
    status: 'pending',
  }));
  const list = tool('TodoWrite', { todos: [...many, { content: 'Mend the cart', status: 'in_progress' }] });
  const { text } = await workedOn(list, edit('a.ts'), fails('npm test'));
  expect(text.slice(0, 1500)).toMatch(/Mend the cart[\s\S]*Still fails[\s\S]*Files changed/);
});

test("the person's choice, a stated cause and a task's description are passed on", async () => {
  const work = [
    user(GOAL),
    tool('AskUserQuestion', { questions: [{ question: 'Which currency?' }] }, 'Answered: "Which currency?"="EUR". Go.'),
    tool('TaskCreate', { subject: 'Round', description: 'Half to even' }, 'Task #1 created'),
    says('Let me look for the root cause.'),
    says('Found the bug. Totals are floats. Now let me mend it.'),
    edit('a.ts'),
    says('Now let me run the tests.'),
  ];
  const { text, findings } = await handed([work, [user('go on'), edit('b.ts')]]);
  expect(findings).toEqual(['Found the bug. Totals are floats.']);
  for (const wanted of ['Which currency? → EUR', '- Round: Half to even', 'It found:']) expect(text).toContain(wanted);
});

test.each([
  ['Never mind, fix the logo', []],
  ["Don't forget the logo, please", ['Drop it']],
])('the tasks that are open after %j', async (prompt, open) => {
  expect(textsOf(await workedOn(todos('Drop it'), user(prompt), says('Fixed.')))).toEqual(open);
});

test('empty retries do not use up the search for transcripts', () => {
  const home = folderWith();
  for (const n of [0, 1, 2, 3, 4, 5]) {
    const file = `projects/shop/${n}.jsonl`;
    write(home, { [file]: jsonl({ cwd: '/work/retried', type: n === 0 ? 'tool_use' : 'user' }) });
    const time = Date.now() / 1000 - 60 + n;
    fs.utimesSync(`${home}/${file}`, time, time);
  }
  vi.stubEnv('CLAUDE_CONFIG_DIR', home);
  const found = unreportedSessions((folder) => folder === '/work/retried');
  vi.unstubAllEnvs();
  expect(found[0].sources[0]).toMatch(/0\.jsonl$/);
});
