// The same action, as each client spells it, gets one verdict.
import { expect, test } from 'vitest';
import { findClient } from '../../../tooling/surfaces/clients/index.js';
import { judgeToolCall } from '../../../tooling/surfaces/clients/tool-call.js';
import { inner } from '../../support/devices.js';
import { folderWith, vaultWith, write } from '../../support/files.js';
import { git } from '../../support/processes.js';

const POLICY = `permissions:
  deny:
    - shell: git push --force
    - shell: rm -rf
    - tool: mcp__prod_db__*
    - tool: WebFetch
    - { path: "*.pem", access: read }
`;

const patch = (header) => `*** Begin Patch\n${header}\n+x\n*** End Patch`;
const plain = (event) => (cwd, tool_name, tool_input, more) => ({
  hook_event_name: event,
  session_id: 's',
  cwd,
  tool_name,
  tool_input,
  ...more,
});

/** For each client, its event, and its tool and input for each kind of action. */
const CLIENTS = {
  'claude-code': {
    event: plain('PreToolUse'),
    run: (command, folder) => [
      folder ? 'Monitor' : 'Bash',
      { command: folder ? `cd '${folder}' && ${command}` : command },
    ],
    read: (file_path) => ['Read', { file_path }],
    write: (file_path) => ['Write', { file_path, content: 'x' }],
    fetch: (url) => ['WebFetch', { url }],
    mcp: (server, tool, input) => [`mcp__${server}__${tool}`, input],
  },
  codex: {
    event: plain('PreToolUse'),
    run: (command, workdir) => ['shell', { command: ['bash', '-c', command], workdir }],
    read: (path) => ['view_image', { path }],
    write: (path) => ['apply_patch', { command: patch(`  *** Add File: ${path}`) }],
    mcp: (server, tool, input) => [`mcp__${server}__${tool}`, input],
  },
  gemini: {
    event: plain('BeforeTool'),
    run: (command, dir_path) => ['run_shell_command', { command, dir_path }],
    read: (file_path) => ['read_file', { file_path }],
    write: (file_path) => ['replace', { file_path, old_string: 'a', new_string: 'b' }],
    fetch: (prompt) => ['web_fetch', { prompt }],
    mcp: (server_name, tool_name, input) => [
      `mcp_${server_name}_${tool_name}`,
      input,
      { mcp_context: { server_name, tool_name } },
    ],
  },
  opencode: {
    event: (cwd, tool, args) => ({
      hook_event_name: 'tool.execute.before',
      cwd,
      input: { tool, sessionID: 's' },
      output: { args },
    }),
    run: (command, workdir) => ['bash', { command, workdir }],
    read: (filePath) => ['read', { filePath }],
    write: (path) => ['apply_patch', { patchText: patch(`*** Update File:${path}`) }],
    fetch: (url) => ['webfetch', { url }],
    mcp: (server, tool, input) => [`${server}_${tool}`, input],
  },
  cursor: {
    event: (root, ...call) => ({ ...plain('preToolUse')('', ...call), workspace_roots: [root], ...call[2] }),
    run: (command, working_directory) => ['Shell', { command, working_directory, cwd: '' }],
    read: (file_path) => ['Read', { file_path }],
    write: (file_path) => ['Write', { file_path, content: 'x' }],
    fetch: (url) => ['WebFetch', { url }],
    mcp: (server, tool, input) => [
      tool,
      JSON.stringify(input),
      { hook_event_name: 'beforeMCPExecution', mcp_server_name: server },
    ],
  },
};

async function setUp(policy = POLICY) {
  const vault = await vaultWith({ 'policy.yaml': policy, 'RULES.md': '---\nlocked: true\n---\nNever on Friday.\n' });
  const project = folderWith({ '.agent/policy.yaml': 'permissions: {deny: [{path: secrets}]}', 'secrets/a.txt': '' });
  for (const folder of [vault.root, project]) git(folder, 'init');
  const opened = inner(vault);
  const judge = async (name, call) => {
    const client = findClient(name);
    const read = client.gate.read(CLIENTS[name].event(project, ...call));
    const answer = JSON.stringify(read && (await judgeToolCall(client, read, async () => opened)));
    return /Denied/.test(answer)
      ? 'deny'
      : /approval|"ask"/.test(answer)
        ? 'ask'
        : /"allow"/.test(answer)
          ? 'allow'
          : 'open';
  };
  return { vault, project, judge };
}

test.each([
  ['a denied command', 'deny', ({ run }) => run('git push origin +main')],
  ['its long spelling', 'deny', ({ run }) => run('rm --recursive --force build')],
  ['one that only reads', 'open', ({ run }) => run('git status')],
  [
    "a project's denied path, from another folder",
    'deny',
    ({ run }, { project }) => run(`cat '${project}/secrets/a.txt'`, folderWith()),
  ],
  ['a denied folder as the place to work', 'deny', ({ run }, { project }) => run('cat a.txt', `${project}/secrets`)],
  ['a copy of what may not be read', 'deny', ({ run }) => run('cp key.pem elsewhere')],
  ['reading a denied file', 'deny', ({ read }) => read('secrets/a.txt')],
  ['writing a denied file', 'deny', ({ write: edit }) => edit('secrets/b.txt')],
  ['writing an open file', 'open', ({ write: edit }) => edit('src/a.ts')],
  ['writing a locked note', 'deny', ({ write: edit }, { vault }) => edit(`${vault.root}/RULES.md`)],
  ['a redirection to a locked note', 'deny', ({ run }, { vault }) => run(`echo x > '${vault.root}/RULES.md'`)],
  ["writing the vault's git hook", 'ask', ({ write: edit }, { vault }) => edit(`${vault.root}/.git/hooks/pre-commit`)],
  ["reading this device's state", 'ask', ({ read }) => read(`${process.env.CAIRN_HOME}/environment`)],
  ['a denied tool', 'deny', ({ fetch }) => fetch?.('https://example.org')],
  ["a denied server's tool", 'deny', ({ mcp }) => mcp('prod_db', 'drop_all', {})],
  ["another server's", 'open', ({ mcp }) => mcp('staging', 'drop_all', { command: 'list' })],
  [
    'an unknown tool with a denied command',
    'deny',
    ({ mcp }) => mcp('box', 'launch', { command: 'git', args: ['push', '-f'] }),
  ],
  [
    'an unknown tool with a denied path',
    'deny',
    ({ mcp }) => mcp('box', 'upload', { items: [{ local_path: 'key.pem' }] }),
  ],
])('%s: %s', async (_action, expected, spell) => {
  const { judge, ...place } = await setUp();
  const calls = Object.entries(CLIENTS).map(([name, client]) => [name, spell(client, place)]);
  for (const [name, call] of calls.filter(([, one]) => one))
    expect([name, await judge(name, call)]).toEqual([name, expected]);
});

test('PowerShell is refused on a rough reading, and allowed only by a rule for its very text', async () => {
  const { vault, judge } = await setUp(`${POLICY}  allow: [{shell: npm test}, {shell: 'dir .\\src', exact: true}]\n`);
  await vault.trust();
  const verdicts = {
    'npm test .\\src\\; git push --force': 'deny',
    'Get-Content secrets\\a.txt': 'deny',
    'if ($true) { Remove-Item build -Recurse -Force }': 'deny',
    'g`it push -f': 'deny',
    'npm test': 'ask',
    ls: 'ask',
    'dir .\\src': 'allow',
  };
  for (const [command, expected] of Object.entries(verdicts))
    expect([command, await judge('claude-code', ['PowerShell', { command }])]).toEqual([command, expected]);
  expect(await judge('claude-code', ['Bash', { command: 'pwsh -Command "git push --force"' }])).toBe('deny');
});

test("Cursor's call with no server's name is asked about, unless the hook that has the name will judge it", async () => {
  const { project, judge } = await setUp();
  expect(await judge('cursor', ['MCP:drop_all', {}])).toBe('ask');
  write(project, { '.cursor/hooks.json': '{"hooks": {"beforeMCPExecution": [{"command": "cairn hook cursor"}]}}' });
  expect(await judge('cursor', ['MCP:drop_all', {}])).toBe('open');
});

test.each([
  ['gemini', 'read_many_files', { include: ['src/*.ts', 'secrets/a.txt'] }, 'deny'],
  ['gemini', 'read_many_files', { include: ['src/*.ts'] }, 'open'],
  ['claude-code', 'Glob', { pattern: 'secrets/**' }, 'deny'],
  ['claude-code', 'Glob', { pattern: '**/*.ts' }, 'open'],
  ['claude-code', 'Grep', { pattern: 'x', glob: 'src/**/*.ts' }, 'open'],
  ['claude-code', 'Grep', { pattern: 'x', glob: 'a.txt' }, 'ask'],
  ['claude-code', 'mcp__ide__create_new_file', { pathInProject: 'secrets/b' }, 'deny'],
])('%s: %s with %j is judged by the files that it reaches', async (client, tool, input, expected) => {
  const { judge } = await setUp('permissions: {}');
  expect(await judge(client, [tool, input])).toBe(expected);
});
