import { expect, test } from 'vitest';
import { initVault } from '../../../tooling/index.js';
import { folderWith, listed, opened, read, vaultWith, write } from '../../support/files.js';
import { cairn, commitAll } from '../../support/processes.js';

async function problemsOf(files) {
  const { problems } = await (await vaultWith(files)).check().catch((error) => error.data);
  return problems.map(({ path, line, severity, message }) => `${path}:${line} ${severity} ${message}`);
}

test.each([
  ['jobs:\n  max: banana', /^cairn.yaml:2 error jobs.max: expected number.*"banana"/],
  ['models: {chat: 7}', /^cairn.yaml:1 error models.chat: expected object.*7/],
  ['models:\n  embedding: {provider: anthropic, model: m}', /:2 error models.embedding: Anthropic has no/],
  ['skills: {codex: 5}', /error skills.codex: expected a list/],
  ['agents: [a]', /error agents: expected object/],
  ['taps: {mine: ftp://x}', /error taps.mine: expected the https address/],
  ['channels:\n  a:\n    type: pigeon', /:3 error channels.a.type/],
  ['notify:\n  rules:\n    - events: [job]\n    - events: [party]', /:4 error notify.rules.1.events.0/],
  ['channels: {a: {type: smtp, host: h, from: a@b, to: a@b, port: many}}', /error channels.a.port.*"many"/],
  ['title: a\n---\njobs: {max: 1}', /:2 error nothing after a --- line is read/],
  ['vaults: {My Team: {tier: standard}}', /error vaults.My Team/],
  ['mcp_servers: {a: {command: 5}}', /error mcp_servers.a: expected command/],
  ['ignore: ["*.yaml"]\njobs: {workers: 0}', /:2 error jobs.workers/],
])('a wrong value is an error at its line: %j', async (settings, expected) => {
  expect(await problemsOf({ 'cairn.yaml': settings })).toEqual([expect.stringMatching(expected)]);
});

test.each([
  [
    'cairn.yaml',
    'title: a\nimport:\n  exlude: [x]',
    ':3 warning unknown key "import.exlude". Did you mean "import.exclude"?',
  ],
  ['cairn.yaml', 'Ignored: [x]', ':1 warning unknown key "ignored". Did you mean "ignore"?'],
  ['cairn.yaml', 'sync: {quietSeconds: 5}', 'Did you mean "sync.quiet_seconds"?'],
  ['cairn.yaml', 'mcp-servers: {a: {command: b}}', 'Did you mean "mcp_servers"?'],
  ['cairn.yaml', 'auto: true', 'Did you mean "sync.auto"?'],
  ['cairn.yaml', 'skills: {claude: [a]}', 'Did you mean "skills.claude-code"?'],
  ['cairn.yaml', 'mcp_servers: {a: {command: b, arg: [c]}}', 'Did you mean "mcp_servers.a.args"? Until this is mended'],
  ['cairn.yaml', 'channels: {a: {type: slack, url_env: A, urlenv: B}}', 'Did you mean "channels.a.url_env"?'],
  ['cairn.yaml', 'notify: {rules: [{room: [a]}]}', 'Did you mean "notify.rules.0.rooms"?'],
  ['cairn.yaml', 'permissions: {deny: [{shell: rm}]}', 'It belongs in policy.yaml, as "permissions".'],
  ['cairn.yaml', 'serve: {zzzzzzzz: 1}', 'The keys here are requests_per_minute.'],
  [
    'policy.yaml',
    'permission: {deny: [{shell: rm}]}',
    ':1 error unknown key "permission". Did you mean "permissions"?',
  ],
  ['policy.yaml', 'deny: [{shell: rm}]', ':1 error unknown key "deny". Did you mean "permissions.deny"?'],
  [
    'policy.yaml',
    'permissions:\n  dney: [{shell: rm}]',
    ':2 error unknown key "permissions.dney". Did you mean "permissions.deny"?',
  ],
])('an unknown key in %s is named, with the right one: %j', async (file, settings, expected) => {
  expect(await problemsOf({ [file]: settings })).toEqual([expect.stringContaining(expected)]);
});

test('a tier that is none counts as critical, and blocks nothing', async () => {
  expect(await problemsOf({ 'cairn.yaml': 'vaults: {team: {tier: standrad}}' })).toEqual([
    expect.stringMatching(/warning vaults.team.tier.*"standrad".*counts as critical/),
  ]);
});

test('settings that stop the vault from opening are still reported in full', () => {
  const root = folderWith({
    'cairn.yaml': 'sync: {auto: perhaps}\njobs: {max: banana}\ntitel: a\n',
    'policy.yaml': 'checks:\n  rules:\n    secret: off\n',
  });
  const { status, json } = cairn(root, ['check', '--json']);
  expect(status).toBe(1);
  expect(json.error.code).toBe('bad-settings');
  expect(json.problems.map(({ path, line, severity }) => `${path}:${line} ${severity}`)).toEqual([
    'cairn.yaml:1 error',
    'cairn.yaml:2 error',
    'cairn.yaml:3 warning',
    'policy.yaml:3 error',
  ]);
  expect(json.error.message).toContain('Did you mean "checks.rules.secrets"?');
});

test.each([
  'models: {chat: {provider: openai, model: m, key_env: hunter2-x}}',
  'models: {chat: {provider: openai, model: m, api_key: hunter2-x}}',
  'models: {chat: {provider: openai, model: m, url: "https://me:hunter2-x@example.com"}}',
  'mcp_servers: {a: {command: b, env: {TOKEN: hunter2-x}}}',
])('what may be a secret is not quoted: %j', async (settings) => {
  const problems = await problemsOf({ 'cairn.yaml': settings });
  expect(problems).not.toEqual([]);
  expect(problems.join()).not.toContain('hunter2');
});

test('a wrong value blocks a commit, and an unknown key stops nothing', async () => {
  const { vault: root } = await initVault(folderWith());
  write(root, { 'cairn.yaml': 'jobs: {max: banana}\n' });
  expect(commitAll(root).status).toBe(1);
  write(root, { 'cairn.yaml': 'jobs: {most: 3}\nof_a_newer_cairn: 1\n' });
  const commit = commitAll(root);
  expect(commit.status).toBe(0);
  expect(commit.stderr).toContain('unknown key "jobs.most"');
  expect((await (await opened(root)).addJob('a', { do: 'noop', when: 'manual' })).name).toBe('a');
});

test.each([
  'import: {exlude: [/srv/app]}',
  'imports: {Excludes: /srv/app}',
  'exclude: [/srv/app]',
  'import.exclude: [/srv/app]',
  'sync: {exclude: [/srv/app]}',
  'import: {ignore: [/srv/app], include: [/srv/web]}',
])('a project stays out despite the slip in %j', async (settings) => {
  const vault = await vaultWith({ 'cairn.yaml': settings });
  const chats = folderWith({
    'a.json': JSON.stringify({ id: 'a', project: '/srv/app', messages: [{ role: 'user', content: 'Kept out' }] }),
    'b.json': JSON.stringify({ id: 'b', project: '/srv/web', messages: [{ role: 'user', content: 'Let in' }] }),
  });
  const { stderr, json } = cairn(vault.root, ['import', chats, '--json']);
  expect(json).toMatchObject({ added: 1, excluded: 1 });
  expect(stderr).toContain('unknown key');
  expect(await listed(vault)).toEqual([expect.stringContaining('Let in')]);
});

test('a new vault names a schema that is there, and that marks unknown keys', async () => {
  const { vault: root } = await initVault(folderWith());
  const schema = JSON.parse(read(root, /\$schema=(.*)/.exec(read(root, 'cairn.yaml'))[1]));
  expect(schema.properties.import).toMatchObject({ additionalProperties: false, properties: { exclude: {} } });
});
