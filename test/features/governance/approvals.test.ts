import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { passGate } from '../../../tooling/features/governance/approvals/index.js';
import { travelTo } from '../../support/clock.js';
import { anotherDevice, FAKE_TOKEN, inner, setEnv } from '../../support/devices.js';
import { read, snapshot, vaultWith, write } from '../../support/files.js';
import { mcpOn } from '../../support/mcp.js';
import { modelServer } from '../../support/model-server.js';
import { cairn, git, twoDevices } from '../../support/processes.js';

/** Gives `allow`, `denied`, or the id of the request that waits. */
function gateOf(library) {
  const vault = inner(library);
  return (shell, caller) =>
    passGate(vault, { tool: 'shell', shell, folder: vault.root }, { name: 'builder', ...caller }).then(
      ({ action }) => action,
      (error) => error.data?.approval ?? error.code ?? error,
    );
}
const WAITS = expect.stringMatching(/^\d{8}-/);

test('an approval is good once, and for exactly what was asked', async () => {
  const vault = await vaultWith({});
  const gate = gateOf(vault);
  const id = await gate(`deploy --token ${FAKE_TOKEN}`);
  expect(await gate(`deploy --token ${FAKE_TOKEN}`)).toBe(id);
  expect(read(vault.root, `approvals/${id}.md`)).toContain('state: pending');
  expect(cairn(vault.root, ['--vault', '.', 'approvals', 'approve', id.slice(-6)]).status).toBe(0);
  await expect(vault.decide(id, { state: 'denied' })).rejects.toMatchObject({ code: 'already-decided' });

  expect(await gate(`deploy --token ${FAKE_TOKEN.replace('w', 'x')}`)).toEqual(WAITS);
  expect(await gate(`deploy --token ${FAKE_TOKEN}`, { name: 'other' })).toEqual(WAITS);
  expect(await gate(`deploy --token ${FAKE_TOKEN}`)).toBe('allow');
  expect(await gate(`deploy --token ${FAKE_TOKEN}`)).toEqual(WAITS);
  expect(JSON.stringify([snapshot(vault.root), await vault.audit()])).not.toContain(FAKE_TOKEN);
  expect((await vault.check()).problems).toEqual([]);
});

test.each(['mysql -u root -phunter2 db', 'curl -u me:hunter2 example.com', 'docker login --password "hunter2 x"'])(
  'no password is kept of: %s',
  async (shell) => {
    const vault = await vaultWith({});
    await gateOf(vault)(shell);
    expect(JSON.stringify([snapshot(vault.root), await vault.audit()])).not.toContain('hunter2');
  },
);

test('silence denies, and editing the note decides nothing', async () => {
  const vault = await vaultWith({});
  const id = await gateOf(vault)('make');
  write(vault.root, { [`approvals/${id}.md`]: read(vault.root, `approvals/${id}.md`).replace('pending', 'approved') });
  expect(await gateOf(vault)('make')).toBe(id);
  travelTo(Date.now() + 61 * 60_000);
  expect((await vault.waitForApproval(id)).state).toBe('timeout');
  await expect(vault.decide(id, { state: 'approved' })).rejects.toMatchObject({ code: 'already-decided' });
});

test('an agent can neither decide nor trust', async () => {
  const vault = await vaultWith({});
  const id = await gateOf(vault)('make');
  for (const args of [
    ['approvals', 'approve', id],
    ['trust', '--yes'],
    ['policy', 'add', 'allow', '--shell', 'make'],
    ['token', 'new', 'x'],
  ]) {
    const { json } = cairn(vault.root, ['--vault', '.', '--json', ...args], { env: { CAIRN_ACTOR: 'builder' } });
    expect(json.error.code, args.join(' ')).toBe('denied');
  }
  expect((await vault.cancelApproval(id)).state).toBe('cancelled');
});

test('the answers at a prompt: once, no, always, never, and for a session that expires', async () => {
  const vault = await vaultWith({});
  const gate = gateOf(vault);
  const answered = (choice, session) => gate(`make ${choice}`, { prompt: async () => choice, session });
  const first = [];
  for (const choice of ['once', 'no', 'always', 'never']) first.push(await answered(choice));
  expect(first).toEqual(['allow', 'denied', 'allow', 'denied']);
  expect(await answered('session', 's1')).toBe('allow');
  expect(await gate('make session', { session: 's1' })).toBe('allow');
  expect(await gate('make session', { session: 's2' })).toEqual(WAITS);
  travelTo(Date.now() + 61 * 60_000);
  const later = [];
  for (const choice of ['once', 'no', 'always', 'never', 'session'])
    later.push(await gate(`make ${choice}`, { session: 's1' }));
  expect(later).toEqual([WAITS, WAITS, 'allow', 'denied', WAITS]);
});

test('three like decisions suggest a rule', async () => {
  const vault = await vaultWith({});
  const gate = gateOf(vault);
  for (const shell of ['make', 'make', 'make', 'cargo build']) await gate(shell, { prompt: async () => 'once' });
  const { suggestions } = await vault.suggestRules();
  expect(suggestions).toMatchObject([{ action: 'allow', rule: { shell: 'make' }, times: 3 }]);
  await vault.acceptSuggestions({ ids: [suggestions[0].id] });
  expect(await gate('make')).toBe('allow');
  expect(await vault.resetLearning()).toEqual({ forgotten: 1 });
});

describe('by git', () => {
  async function pair() {
    const { laptop, desktop } = await twoDevices({ 'a.md': 'a' });
    const [asDesktop, gate] = [anotherDevice(), gateOf(laptop)];
    const id = await gate('make');
    await laptop.sync();
    await asDesktop(() => desktop.sync());
    const decideThere = async (state) => {
      await asDesktop(() => desktop.decide(id, { state }).then(() => git(desktop.root, 'push')));
      await laptop.sync();
    };
    return { laptop, gate, id, decideThere };
  }

  test('a decision counts once its device is enrolled, and cannot be altered or replayed', async () => {
    const { laptop, gate, id, decideThere } = await pair();
    await decideThere('approved');
    expect(await laptop.approval(id)).toMatchObject({
      state: 'pending',
      ignored: [expect.stringContaining('not enrolled')],
    });

    const [name] = fs.readdirSync(`${laptop.root}/approvals/${id}`);
    const [path, signed] = [`approvals/${id}/${name}`, read(laptop.root, `approvals/${id}/${name}`)];
    write(laptop.root, { [path]: signed.replace('"once"', '"session"') });
    await laptop.trust();
    expect((await laptop.approval(id)).ignored).toEqual([`${name} has been altered`]);
    write(laptop.root, { [path]: JSON.stringify({ ...JSON.parse(signed), signature: undefined }) });
    expect(await gate('make')).toBe(id);

    write(laptop.root, { [path]: signed });
    expect(await gate('make')).toBe('allow');
    const next = await gate('make');
    write(laptop.root, { [`approvals/${next}/${name}`]: signed });
    expect(await laptop.approval(next)).toMatchObject({
      state: 'pending',
      ignored: [`${name} is about another request`],
    });
  });

  test('between concurrent decisions, the denial wins', async () => {
    const { laptop, gate, id, decideThere } = await pair();
    await laptop.decide(id, { state: 'approved' });
    await decideThere('denied');
    await laptop.trust();
    expect(await gate('make')).toBe('denied');
    expect((await laptop.conflicts()).conflicts).toEqual([]);
  });
});

test('the classifier settles an ask and never a deny, and three denials trip its breaker', async () => {
  const model = await modelServer((body) => ({ answer: JSON.stringify(body).includes('make') ? 'allow' : 'deny' }));
  const vault = await vaultWith({ 'policy.yaml': 'permissions:\n  classifier: true\n  deny: [{shell: make clean}]\n' });
  setEnv({ MODEL_KEY: 'dummy' });
  await vault.setModel('chat', 'anthropic', 'm', { url: model.url, keyEnv: 'MODEL_KEY' });
  const gate = gateOf(vault);
  expect(await gate('make first')).toEqual(WAITS);
  await vault.trust();
  const answers = [];
  for (const shell of ['make', 'make clean', 'a', 'b', 'c', 'make']) answers.push(await gate(shell));
  expect(answers).toEqual(['allow', 'denied', 'denied', 'denied', 'denied', WAITS]);
  expect(model.requests).toHaveLength(4);
  await vault.resetLearning();
  expect(await gate('make again')).toBe('allow');
});

test('MCP writes pass the gate', async () => {
  const vault = await vaultWith({
    'policy.yaml': 'permissions:\n  ask: [{path: decisions}]\n  deny: [{tool: remember}]',
  });
  const { call, refusal } = await mcpOn(vault.root);
  expect(await refusal('remember', { text: 'I keep bees' })).toContain('denied');
  await call('write_note', { path: 'knowledge/a.md', body: 'Free.' });
  const note = { path: 'decisions/a.md', body: 'Asked.' };
  await vault.decide(/approve (\S+)`/.exec(await refusal('write_note', note))[1], { state: 'approved' });
  expect(await refusal('write_note', { ...note, body: 'Swapped.' })).toContain('needs-approval');
  expect((await call('write_note', note)).status).toBe('created');
  expect((await vault.audit({ kind: 'verdict' })).entries.map(({ outcome }) => outcome).join()).toBe(
    'deny,allow,ask,ask,allow',
  );
});

test('an answer that cannot be recorded ends the wait with its error', async () => {
  const gate = gateOf(await vaultWith({}));
  expect(await gate('$TOOL run', { prompt: async () => 'always' })).toBe('usage');
});

test('a grant for a session can be revoked, before or after its first use', async () => {
  const vault = await vaultWith({});
  const gate = (shell) => gateOf(vault)(shell, { session: 's' });
  const ids = [await gate('make'), await gate('make docs')];
  for (const id of ids) await vault.decide(id, { state: 'approved', scope: 'session' });
  expect([await gate('make'), await gate('make')]).toEqual(['allow', 'allow']);
  expect(cairn(vault.root, ['--vault', '.', 'approvals', 'revoke', ids[0]]).stdout).toBe('Revoked 1 grant.\n');
  expect(await gate('make')).toEqual(WAITS);
  expect(await vault.revokeGrants()).toEqual({ revoked: 1 });
  expect(await gate('make docs')).toEqual(WAITS);
});

test.each([
  ['as it was', (text) => text, true],
  ['with another command', (text) => text.replace('- shell: make docs', '- shell: scp'), false],
  ['no longer exact', (text) => text.replace(/ *exact: true\n/, ''), false],
  ['with a wider path', (text) => text.replace(/- path: .*/, '- path: /'), false],
])("another device's request, %s, adds only the rules that it shows", async (_case, edit, isAdded) => {
  const vault = await vaultWith({});
  const id = await gateOf(vault)('make docs > log.txt');
  const other = await vaultWith({ [`approvals/${id}.md`]: edit(read(vault.root, `approvals/${id}.md`)) });
  const { code } = await other.decide(id, { state: 'approved', scope: 'always' }).catch((error) => error);
  expect([code, (await other.rules()).rules.length]).toEqual(isAdded ? [undefined, 2] : ['blocked', 0]);
});
