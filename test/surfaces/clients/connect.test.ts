import fs from 'node:fs';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { parse as parseToml } from 'smol-toml';
import { expect, test } from 'vitest';
import { withoutValue, withValue } from '../../../tooling/surfaces/clients/config/json-text.js';
import { withCodeCache } from '../../support/code-cache.js';
import { folderWith, read, snapshot, write } from '../../support/files.js';
import { connected } from '../../support/mcp.js';
import { bareRepository, cairn, git, run } from '../../support/processes.js';

const THEIRS = {
  '.claude.json': '{"numStartups":3,"mcpServers":{"other":{"command":"x","env":{"KEY":"hunter2"}}}}',
  '.claude/settings.json':
    '{\r\n\t// mine\r\n\t"hooks": {\r\n\t\t"Stop": [\r\n\t\t\t{ "hooks": [{ "type": "command", "command": "say done" }] } // loud\r\n\t\t]\r\n\t}\r\n}\r\n',
  '.codex/config.toml': '# mine\nmodel = "big" # why\n\n[mcp_servers.other]\ncommand = "x"\n',
  '.gemini/settings.json': '\ufeff{\n  /* mine */\n  "theme": "dark",\n}\n',
  '.config/opencode/opencode.jsonc': '{\n    "model": "a/b" // mine\n}\n',
  '.cursor/mcp.json': '{\n  "mcpServers": {\n    // none yet\n  }\n}\n',
};

function device(files = {}) {
  const [home, vault] = [
    folderWith(files),
    write(folderWith(), { "it's $here/cairn.yaml": '', "it's $here/USER.md": 'I am Ada.' }),
  ];
  const env = {
    HOME: home,
    CAIRN_HOME: withCodeCache(folderWith()),
    CAIRN_VAULT: `${vault}/it's $here`,
    PATH: '/usr/bin:/bin',
  };
  return { home, env, vault: env.CAIRN_VAULT, cairn: (args, cwd = home) => cairn(cwd, args, { env }) };
}

test.each(['claude-code', 'codex', 'gemini', 'opencode', 'cursor'])(
  'connecting %s keeps the rest, can be repeated, and is undone to the byte',
  (client) => {
    const { home, cairn: command } = device(THEIRS);
    const before = snapshot(home);
    const planned = command(['connect', client, '--dry-run']).stdout;
    expect(planned).toContain('would be');
    expect(planned).not.toContain('hunter2');
    expect(snapshot(home)).toEqual(before);
    command(['connect', client]);
    const after = snapshot(home);
    expect(after).not.toEqual(before);
    for (const [name, text] of Object.entries(before))
      expect(after[name].match(/mine|loud|why|none yet|hunter2/g)).toEqual(
        text.match(/mine|loud|why|none yet|hunter2/g),
      );
    expect(JSON.stringify(after)).not.toMatch(/"trust|approv|trusted_hash/);
    expect(command(['connect', client, '--json']).json.files.every(({ status }) => status === 'unchanged')).toBe(true);
    command(['disconnect', client]);
    expect(snapshot(home)).toEqual(before);
  },
);

test('the registered server and hook run as they are written, in a project too', async () => {
  const { home, env, cairn: command } = device();
  const project = folderWith({ 'src/a.ts': '' });
  git(project, 'init');
  command(['connect', 'codex', '--project'], `${project}/src`);
  expect(snapshot(home)).toEqual({});
  const { call } = await connected(
    new StdioClientTransport(parseToml(read(project, '.codex/config.toml')).mcp_servers.cairn),
  );
  expect((await call('context')).text).toContain('I am Ada.');
  const [{ command: line }] = JSON.parse(read(project, '.codex/hooks.json')).hooks.SessionStart[0].hooks;
  const input = JSON.stringify({ hook_event_name: 'SessionStart', session_id: 's', cwd: project });
  expect(run(project, 'sh', ['-c', line], { env: { ...env, CAIRN_VAULT: '' }, input }).stdout).toContain('I am Ada.');
});

test("connecting again mends Cairn's paths, and keeps the person's choices and links", () => {
  const { home, cairn: command } = device({
    'dotfiles/codex.toml':
      '[mcp_servers.cairn]\n# careful\ncommand = "/old/cairn"\nargs = ["mcp", "--read-only"]\nstartup_timeout_sec = 9\n\n[tui]\nx = 1\n',
    '.codex/hooks.json': JSON.stringify({
      hooks: { Stop: [{ hooks: [{ command: '/old/cairn.cjs hook codex', timeout: 99 }, { command: 'mine' }] }] },
    }),
  });
  fs.symlinkSync(`${home}/dotfiles/codex.toml`, `${home}/.codex/config.toml`);
  command(['connect', 'codex']);
  const text = read(home, 'dotfiles/codex.toml');
  expect(text).toContain('# careful');
  expect(parseToml(text)).toMatchObject({
    tui: { x: 1 },
    mcp_servers: { cairn: { command: process.execPath, startup_timeout_sec: 9 } },
  });
  expect(parseToml(text).mcp_servers.cairn.args.slice(-2)).toEqual(['mcp', '--read-only']);
  const stop = () => JSON.parse(read(home, '.codex/hooks.json')).hooks.Stop;
  expect(stop()).toMatchObject([
    { hooks: [{ command: expect.stringContaining('--vault'), timeout: 99 }, { command: 'mine' }] },
  ]);
  command(['disconnect', 'codex']);
  expect(stop()).toEqual([{ hooks: [{ command: 'mine' }] }]);
});

test.each([
  ['claude-code', { '.claude/settings.json': '{\n"a": }' }, 'line 2 is not valid JSON'],
  ['claude-code', { '.claude/settings.json': '{"hooks": []}' }, '"hooks" is not an object'],
  [
    'gemini',
    { '.gemini/settings.json': '{"mcpServers": {"cairn": {"command": "rocks"}}}' },
    'another server called cairn',
  ],
  ['codex', { '.codex/config.toml': 'mcp_servers = { a = { command = "x" } }' }, 'edited by hand'],
  ['opencode', { '.config/opencode/plugins/cairn.js': 'mine' }, 'Cairn did not write it'],
])('%s with %j is refused, and nothing changes', (client, files, message) => {
  const { home, cairn: command } = device(files);
  expect(command(['connect', client])).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  expect(snapshot(home)).toEqual(files);
});

test('adding a value to any JSON and removing it again gives the same value', () => {
  fc.assert(
    fc.property(
      fc.dictionary(fc.stringMatching(/^[a-z]{1,3}$/), fc.jsonValue({ maxDepth: 2 })),
      fc.constantFrom(0, 2, '\t'),
      (value, indent) => {
        const text = JSON.stringify(value, null, indent).replace(/,\n/g, ', // note\n');
        const added = withValue(text, ['cairn', 'list', -1], { a: 1 });
        expect(parse(added)).toEqual({ ...parse(text), cairn: { list: [{ a: 1 }] } });
        expect(withoutValue(added, ['cairn'])).toBe(text);
      },
    ),
  );
});

test('with no name, the clients that are here are offered', () => {
  const { home, cairn: command } = device({ '.codex/config.toml': '', '.gemini/settings.json': '' });
  expect(command(['connect', '--json']).json).toEqual({
    found: expect.arrayContaining(['codex', 'gemini']),
    connected: [],
  });
  expect(read(home, '.codex/config.toml')).toBe('');
});

test('doctor finds each fault, and its command mends it', () => {
  const { home, vault, cairn: command } = device({ '.gitconfig': '[user]\nname = A\nemail = a@example.com\n' });
  const faults = () =>
    Object.fromEntries(
      command(['doctor', '--json']).json.checks.flatMap(({ name, status, fix }) =>
        status === 'error' ? [[name, fix]] : [],
      ),
    );
  expect(faults()).toEqual({ git: expect.stringMatching(/^cairn init /) });
  for (const args of [
    ['init', vault],
    ['connect', 'gemini'],
  ])
    command(args);
  git(vault, 'remote', 'add', 'origin', `${home}/gone.git`);
  git(vault, 'config', '--unset', 'merge.cairn.driver');
  fs.rmSync(`${vault}/.git/hooks/pre-commit`);
  write(home, { '.gemini/settings.json': '{}' });
  expect(faults()).toEqual({
    hooks: 'cairn hooks install',
    'merge driver': 'cairn hooks install',
    remote: 'git fetch --all',
    gemini: 'cairn connect gemini',
  });
  expect(command(['doctor']).status).toBe(1);
  git(vault, 'remote', 'set-url', 'origin', bareRepository());
  for (const args of [['hooks', 'install'], ['connect', 'gemini'], ['sync']]) command(args);
  expect(command(['doctor'])).toMatchObject({ status: 0, stdout: expect.stringMatching(/✓ remote +origin answers/) });
});

test("a hook command of the person's own that calls Cairn is left alone", () => {
  const group = (command) => [{ hooks: [{ type: 'command', command }] }];
  const hooks = {
    Stop: group('say done && cairn hook claude-code'),
    SessionEnd: group('cairn hook claude-code 2>/dev/null'),
  };
  const { home, cairn: command } = device({ '.claude/settings.json': JSON.stringify({ hooks }) });
  command(['connect', 'claude-code']);
  expect(parse(read(home, '.claude/settings.json')).hooks).toMatchObject(hooks);
  expect(command(['disconnect', 'claude-code']).stdout).toContain('still calls Cairn');
  expect(parse(read(home, '.claude/settings.json'))).toEqual({ hooks });
});

test('an outdated Codex entry keeps its comments, and loses its old vault', () => {
  const entry =
    '[mcp_servers.cairn] # one\n# two\ncommand = "node"\nargs = [\n  "/old/cairn.cjs", # three\n  "mcp", "--vault", "/old#", "--read-only",\n] # four\n\n[mcp_servers.cairn.env]\nA = "b" # five\n';
  const { home, vault, env, cairn: command } = device({ '.codex/config.toml': entry });
  command(['connect', 'codex']);
  const text = read(home, '.codex/config.toml');
  expect(text.match(/# \w+/g)).toEqual(entry.match(/# \w+/g));
  const server = parseToml(text).mcp_servers.cairn;
  expect(server.args.slice(1)).toEqual(['--vault', vault, 'mcp', '--read-only']);
  expect(server.env).toEqual({ A: 'b', CAIRN_HOME: env.CAIRN_HOME });
});

test('doctor names broken settings, and how to mend them', () => {
  const { status, json } = cairn(folderWith({ 'cairn.yaml': 'format: [' }), ['doctor', '--json']);
  expect(status).toBe(1);
  expect(json.checks).toMatchObject([{ name: 'settings', fix: '$EDITOR cairn.yaml' }]);
});
