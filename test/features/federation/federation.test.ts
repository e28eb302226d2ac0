import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { travelTo } from '../../support/clock.js';
import { FAKE_TOKEN, setEnv } from '../../support/devices.js';
import { exists, folderWith, read, remove, snapshot, vaultWith, write } from '../../support/files.js';
import { recorder } from '../../support/loopback.js';
import { mcpOn } from '../../support/mcp.js';
import { cairn, serve, twoDevices } from '../../support/processes.js';

const TEAM = {
  'knowledge/Runbook.md': 'Restart the heron service with care, zebra.',
  'skills/deploy/SKILL.md': 'Deploys.',
  'agents/oncall.md': '---\nskills: [deploy]\n---\nAnswers pages.',
};

async function withTeam(options, files = {}) {
  const [vault, team] = [
    await vaultWith({ 'Birds.md': 'A heron. See [[team:Runbook]] and [[team:Gone]].', ...files }),
    folderWith(TEAM),
  ];
  await vault.addVault('team', team, options);
  return { vault, team };
}
const hits = async (vault, query, options) =>
  (await vault.search(query, { all: true, ...options })).results.map((hit) => `${hit.vault}:${hit.path}`);

test('search, context, links, skills and agents reach across, and name the vault', async () => {
  const { vault } = await withTeam();
  expect(await hits(vault, 'heron service')).toEqual(['team:knowledge/Runbook.md', 'self:Birds.md']);
  expect((await vault.search('zebra')).results).toEqual([]);
  expect(cairn(vault.root, ['search', '--all', 'zebra']).stdout).toContain('team:knowledge/Runbook.md:1');
  expect((await vault.context('zebra', { all: true })).sources).toEqual(['team:knowledge/Runbook.md']);
  expect((await vault.show('Birds')).links).toMatchObject([
    { vault: 'team', path: 'team:knowledge/Runbook.md' },
    { vault: 'team', path: null },
  ]);
  expect((await vault.show('team:Runbook')).body).toContain('zebra');
  expect((await vault.check()).problems.map(({ message }) => message)).toEqual([expect.stringContaining('team:Gone')]);
  expect((await vault.skills()).skills.at(-1)).toMatchObject({ id: 'team:deploy', origin: 'vault:team' });
  expect((await vault.agent('team:oncall', { full: true })).prompt).toContain('Deploys.');
});

test("a small vault's good match outranks a large vault's poor one", async () => {
  const others = Object.fromEntries(
    Array.from({ length: 200 }, (_, at) => [`n${at}.md`, `Note ${at} on other things.`]),
  );
  const { vault, team } = await withTeam({}, { ...others, 'Long.md': `${'Many words. '.repeat(6)}An otter.` });
  write(team, { 'Otter.md': 'The otter, and how an otter lives.' });
  expect(await hits(vault, 'otter')).toEqual(['team:Otter.md', 'self:Long.md']);
});

test('nothing of it enters this vault or its site', async () => {
  const { vault } = await withTeam({}, { 'Open.md': '---\npublish: true\n---\n![[team:Runbook]]' });
  await vault.context('zebra', { all: true });
  const out = folderWith();
  await vault.buildSite({ out });
  expect(JSON.stringify([snapshot(out), snapshot(vault.root), snapshot(`${vault.root}/.cairn`)])).not.toMatch(
    /with care|Answers pages|Deploys/,
  );
});

test('a vault that is gone, stuck or not trusted is named and left out', async () => {
  const { vault, team } = await withTeam();
  const [gone, stuck] = [folderWith(), folderWith()];
  for (const [name, folder] of Object.entries({ gone, stuck })) await vault.addVault(name, folder);
  fs.rmSync(gone, { recursive: true });
  execFileSync('mkfifo', [`${stuck}/cairn.yaml`]);
  write(vault.root, { 'cairn.yaml': `${read(vault.root, 'cairn.yaml')}  synced: { url: "file://${team}" }\n` });
  const { results, leftOut } = cairn(vault.root, ['search', '--all', 'zebra', '--json']).json;
  expect(results).toHaveLength(1);
  expect(Object.fromEntries(leftOut.map((one) => [one.vault, one.reason]))).toEqual({
    gone: expect.stringContaining('no folder'),
    stuck: expect.stringContaining('within 5 s'),
    synced: expect.stringContaining('cairn trust'),
  });
});

test.each([
  ['non-critical', [false, false, false]],
  ['standard', [false, false, true]],
  ['critical', [true, true, true]],
  ['unheard-of', [true, true, true]],
])("an agent's writes to a vault of the tier %s", async (tier, expected) => {
  const { vault, team } = await withTeam({ tier });
  const { client } = await mcpOn(vault.root);
  const writes = [
    ['write_note', { vault: 'team', path: 'New.md', body: 'New.' }],
    ['patch_note', { path: 'team:Runbook', newText: 'Added.' }],
    ['patch_note', { path: 'team:Runbook', oldText: 'with care', newText: 'twice' }],
  ];
  const asked = [];
  for (const [name, input] of writes) {
    const call = () => client.callTool({ name, arguments: input });
    asked.push(Boolean((await call()).isError));
    for (const { id } of (await vault.approvals()).approvals) await vault.decide(id, { state: 'approved' }).then(call);
  }
  expect(asked).toEqual(expected);
  expect(exists(team, 'New.md')).toBe(true);
  expect(read(team, 'knowledge/Runbook.md')).toMatch(/twice.*Added/s);
  expect(JSON.stringify(snapshot(vault.root))).not.toMatch(/with care|twice/);
});

test("capabilities, the other vault's policy, rooms and tokens all narrow it", async () => {
  const { vault, team } = await withTeam({ tier: 'non-critical' }, { 'rooms/lab/ROOM.md': '' });
  write(team, { 'policy.yaml': 'permissions:\n  deny: [{path: knowledge}]' });
  const { call, refusal } = await mcpOn(vault.root);
  expect((await call('search', { query: 'zebra', all: true })).results[0].vault).toBe('team');
  expect(await refusal('patch_note', { path: 'team:Runbook', newText: 'x' })).toContain('policy of team');
  await vault.addVault('team', team, { capabilities: ['read'] });
  expect(await refusal('remember', { vault: 'team', text: 'I keep bees' })).toContain('capability to write');
  expect(await (await mcpOn(vault.root, ['--room', 'lab'])).refusal('read', { path: 'team:Runbook' })).toContain(
    'not open',
  );
  const { url } = await serve(vault.root);
  expect((await fetch(`${url}api/v1/search?q=zebra&all=true`)).status).toBe(403);
  expect((await (await fetch(`${url}api/v1/vaults`)).json()).vaults[1]).toMatchObject({
    name: 'team',
    reachable: true,
    notes: 3,
  });
  expect(await (await fetch(`${url}metrics`)).text()).toContain(
    'cairn_vault_signal{vault="team",signal="unreachable"} 0',
  );
  expect(await (await fetch(`${url}vaults/`)).text()).toContain('Status: healthy');
});

test('an address is cloned and kept fresh, and share copies one checked note to it', async () => {
  const { laptop: colleague, remote } = await twoDevices(TEAM);
  const vault = await vaultWith({
    'Plan.md': 'See [[Runbook]] and [[Diary]]. <private>My doubts</private>',
    'Diary.md': FAKE_TOKEN,
    'policy.yaml': 'checks:\n  rules: {secrets: "off"}',
  });
  await vault.addVault('team', `file://${remote}`);
  await expect(vault.share('Diary', 'team')).rejects.toThrow('holds a secret');
  await expect(vault.share('Plan', 'team', { as: 'knowledge/Runbook' })).rejects.toMatchObject({ code: 'exists' });
  expect(await vault.share('Plan', 'team')).toMatchObject({ status: 'created', dangling: ['Diary'] });
  write(colleague.root, { 'Fresh.md': 'A walrus.' });
  await colleague.sync();
  expect(read(colleague.root, 'Plan.md')).toBe('See [[Runbook]] and [[Diary]]. [private]');
  expect(exists(colleague.root, 'Diary.md')).toBe(false);
  await vault.syncVaults();
  expect(await hits(vault, 'walrus')).toEqual(['team:Fresh.md']);
  expect(exists((await vault.removeVault('team')).folder, 'Plan.md')).toBe(true);
});

test('one signal in three vaults is one critical notification, and its rise through the tiers a cascade', async () => {
  const [vault, service] = [await vaultWith({}), await recorder()];
  setEnv({ KEY: 'dummy' });
  await vault.addChannel('it', { channel: { type: 'webhook', url: service.url, key_env: 'KEY' } });
  const folders = { 'non-critical': folderWith(), standard: folderWith(), critical: folderWith() };
  for (const [tier, folder] of Object.entries(folders)) await vault.addVault(tier, folder, { tier });
  const check = async (minutes, ...broken) => {
    travelTo(Date.now() + minutes * 60_000);
    for (const tier of broken) write(folders[tier], { 'leak.md': FAKE_TOKEN });
    const health = await vault.health();
    await vault.flushOutbox();
    return {
      ...health,
      told: service.requests.splice(0).map(({ json }) => `${json.severity} ${json.state} ${json.text}`.trim()),
    };
  };
  expect(await check(0)).toMatchObject({ status: 'healthy', told: [] });
  expect(await check(1, 'non-critical')).toMatchObject({ status: 'degraded', told: ['medium findings'] });
  const { status, correlations, cascades, told } = await check(1, 'standard', 'critical');
  expect(status).toBe('critical');
  expect(told).toEqual([`critical findings non-critical, standard, critical\nCorrelation id: ${correlations[0].id}`]);
  expect(cascades.map(({ from, to }) => `${from} ${to}`)).toEqual(['non-critical standard', 'non-critical critical']);
  expect(await check(10)).toMatchObject({ correlations, told: [] });
  remove(folders.critical, 'leak.md');
  expect((await check(40)).told).toEqual(['critical resolved']);
  expect(await check(1, 'critical')).toMatchObject({
    correlations: [],
    told: [expect.stringMatching(/^high.*cascade/)],
  });
});

test('a first clone that fails is reported with its reason', async () => {
  const vault = await vaultWith({ 'cairn.yaml': `vaults:\n  team: {url: "file://${folderWith()}/gone.git"}` });
  await vault.trust();
  await vault.syncVaults();
  expect((await vault.health()).vaults[1]).toMatchObject({
    signals: ['unreachable'],
    problem: expect.stringContaining('clone failed'),
  });
});
