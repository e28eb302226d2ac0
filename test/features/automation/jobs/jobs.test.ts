import { describe, expect, test } from 'vitest';
import { addJob, Scheduler } from '../../../../tooling/features/automation/jobs/index.js';
import { travelTo } from '../../../support/clock.js';
import { anotherDevice, inner, setEnv } from '../../../support/devices.js';
import { exists, folderWith, read, snapshot, vaultWith, write } from '../../../support/files.js';
import { recorder } from '../../../support/loopback.js';
import { mcpOn } from '../../../support/mcp.js';
import { modelServer } from '../../../support/model-server.js';
import { addHook, cairn, twoDevices } from '../../../support/processes.js';

/** `pass` moves the clock on by so many seconds, and does what is then due. */
async function scheduled(files = {}) {
  travelTo('2026-03-01T12:00:00Z');
  const [vault, service, errors] = [await vaultWith(files), await recorder(), []];
  const scheduler = new Scheduler(inner(vault), { onError: (error) => errors.push(error) });
  const pass = async (seconds) => {
    travelTo(Date.now() + seconds * 1000);
    await scheduler.catchUp();
    return service.requests.splice(0).map(({ path }) => path.slice(1));
  };
  const add = (name, options) => vault.addJob(name, { do: `POST ${service.url}/${name}`, ...options });
  const status = async (name) => (await vault.jobs()).jobs.find((job) => job.name === name).status;
  return { vault, service, pass, add, status, errors };
}

test('a job fires at its time, once, and changes no note', async () => {
  const { vault, pass, add, status } = await scheduled();
  expect(await add('a', { when: 'in 5m' })).toMatchObject({ status: 'pending', next: '2026-03-01T12:05:00.000Z' });
  const notes = snapshot(vault.root);
  expect(await pass(299)).toEqual([]);
  expect(await pass(1)).toEqual(['a']);
  expect(await pass(9999)).toEqual([]);
  expect(await status('a')).toBe('completed');
  expect(snapshot(vault.root)).toEqual(notes);
  expect((await vault.audit({ kind: 'job' })).entries.map(({ outcome }) => outcome)).toEqual(['added', 'succeeded']);
  expect((await vault.pruneJobs()).pruned).toEqual(['a']);
  expect(exists(vault.root, 'archive/jobs/a.md')).toBe(true);
});

test('missed times fire once, all, or not at all', async () => {
  const { pass, add } = await scheduled();
  for (const missed of ['once', 'all', 'skip']) await add(missed, { when: 'every 1h', missed });
  expect((await pass(3.5 * 3600)).sort()).toEqual(['all', 'all', 'all', 'once']);
  expect((await pass(1800)).sort()).toEqual(['all', 'once', 'skip']);
});

test('pause, resume and cancel', async () => {
  const { vault, pass, add, status } = await scheduled();
  await add('a', { when: 'every 1m' });
  const counts = [];
  for (const action of ['pause', 'resume', 'cancel']) {
    await vault.changeJob('a', { action });
    counts.push((await pass(0)).length, (await pass(60)).length);
  }
  expect(counts).toEqual([0, 0, 0, 1, 0, 0]);
  expect(await status('a')).toBe('cancelled');
});

test('a failure is retried after a growing pause, and a refusal is not', async () => {
  const { vault, service, pass, add, status } = await scheduled();
  service.usual = [503, 'busy'];
  await add('a', { retries: 2 });
  const counts = [];
  for (const seconds of [0, 0.4, 4, 0.9, 8, 600]) counts.push((await pass(seconds)).length);
  expect(counts).toEqual([1, 0, 1, 0, 1, 0]);
  expect(await status('a')).toBe('failed');
  expect((await vault.job('a')).attempts.at(-1)).toMatchObject({ attempt: 3, output: 'busy\nHTTP 503' });
  service.usual = [404, ''];
  await add('b');
  expect(await pass(0)).toEqual(['b']);
  expect(await pass(600)).toEqual([]);
});

test('a host that keeps failing is left alone for a while', async () => {
  const { vault, service, pass, add } = await scheduled();
  service.usual = [500, ''];
  for (const name of 'abcde') await add(name, { retries: 0 });
  await pass(0);
  await add('f', { retries: 0 });
  expect(await pass(1)).toEqual([]);
  expect((await vault.job('f')).note).toContain('keeps failing');
  expect(await pass(31)).toEqual(['f']);
});

test('a wait ends when its condition holds, or fails, fires or falls back', async () => {
  const { vault, service, pass, add, status } = await scheduled();
  await add('holds', { until: 'file:ready' });
  for (const on_timeout of ['fail', 'fire', 'fallback'])
    await add(on_timeout, {
      until: 'file:never',
      wait_timeout: '1m',
      on_timeout,
      fallback: `POST ${service.url}/instead`,
    });
  expect(await pass(0)).toEqual([]);
  expect(await status('holds')).toBe('waiting');
  write(vault.root, { ready: '' });
  expect(await pass(5)).toEqual(['holds']);
  expect((await pass(55)).sort()).toEqual(['fire', 'instead']);
  expect(await status('fail')).toBe('failed');
});

test('dependencies and triggers, with cycles refused', async () => {
  const { vault, pass, add, status, errors } = await scheduled();
  await add('last', { when: 'manual' });
  await add('first', { when: 'in 1m' });
  await add('second', { after: ['first'], triggers: ['last'] });
  await expect(add('loop', { after: ['last'], triggers: ['first'] })).rejects.toThrow(
    'first → second → last → loop → first',
  );
  expect(await pass(0)).toEqual([]);
  expect(await status('second')).toBe('blocked');
  expect(await pass(60)).toEqual(['first', 'second', 'last']);
  expect(cairn(vault.root, ['--vault', '.', 'job', 'tree']).stdout).toBe(
    'first (completed)\n└ second (completed)\n  └ last (completed)\n',
  );

  await add('doomed', { when: 'in 1h' });
  await add('orphan', { after: ['doomed'] });
  await vault.changeJob('doomed', { action: 'cancel' });
  write(vault.root, { 'jobs/bad.md': '---\nwhen: soon\ndo: noop\ndevice: x\n---\n', 'jobs/Acme.md': 'My interview.' });
  expect(await pass(0)).toEqual([]);
  expect(await status('orphan')).toBe('failed');
  expect(await status('bad')).toBe('invalid');
  expect(errors).toEqual([expect.stringContaining('bad is skipped')]);
});

test('a synced job fires on its own device, and only once that trusts it', async () => {
  const [{ laptop, desktop }, service, asDesktop] = [
    await twoDevices({ 'a.md': 'a' }),
    await recorder(),
    anotherDevice(),
  ];
  const fire = (vault) =>
    new Scheduler(inner(vault), { onError: expect.unreachable })
      .catchUp()
      .then(() => service.requests.splice(0).map(({ path }) => path));
  const device = (await asDesktop(() => desktop.devices())).devices[0].name;
  await laptop.addJob('here', { do: `POST ${service.url}/here` });
  await laptop.addJob('there', { do: `POST ${service.url}/there`, device });
  await laptop.sync();
  expect(await fire(laptop)).toEqual(['/here']);
  await asDesktop(async () => {
    await desktop.sync();
    expect(await fire(desktop)).toEqual([]);
    await desktop.trust();
    expect(await fire(desktop)).toEqual(['/there']);
    write(desktop.root, { 'jobs/there.md': read(desktop.root, 'jobs/there.md').replace('/there', '/elsewhere') });
    await expect(desktop.runJob('there')).rejects.toThrow('cairn trust');
  });
});

describe('shell', () => {
  test('is checked when it is added', async () => {
    const { vault, pass, add } = await scheduled({ 'policy.yaml': 'permissions:\n  deny: [{shell: mkdir}]' });
    for (const options of [
      { do: 'shell: mkdir a' },
      { until: 'not shell: mkdir a' },
      { fallback: 'shell: mkdir a' },
      { do: 'cairn: trust' },
    ])
      await expect(add('a', { ...options, iKnow: true })).rejects.toMatchObject({ code: 'denied' });
    const refusal = await add('a', { do: 'shell: touch a' }).catch((error) => error);
    expect(refusal.message).toContain('--i-know');
    await vault.decide(refusal.data.approval, { state: 'approved' });
    await add('a', { do: 'shell: touch a' });
    await add('b', { do: 'shell: touch b', iKnow: true });
    await pass(0);
    expect(['a', 'b'].map((name) => exists(vault.root, name))).toEqual([true, true]);
  });

  test('and again when it fires', async () => {
    const { vault, pass, add, status } = await scheduled();
    await add('denied', { do: 'shell: touch a', iKnow: true });
    await add('asked', { do: 'shell: echo hello' });
    write(vault.root, { 'policy.yaml': 'permissions:\n  deny: [{shell: touch}]\n  ask: [{shell: echo}]' });
    await pass(0);
    expect(await status('denied')).toBe('failed');
    expect(exists(vault.root, 'a')).toBe(false);
    expect(await status('asked')).toBe('waiting');
    await vault.decide((await vault.approvals()).approvals[0].id, { state: 'approved' });
    await pass(1);
    expect((await vault.job('asked')).attempts).toMatchObject([{ outcome: 'succeeded', output: 'hello' }]);
  });
});

test('an agent keeps to its own jobs, its rate and the cap', async () => {
  const vault = await vaultWith({ 'cairn.yaml': 'jobs: {per_minute: 3, max: 4}' });
  await vault.addJob('mine', { when: 'manual', do: 'noop' });
  const { call, refusal } = await mcpOn(vault.root, ['--toolsets', 'jobs']);
  for (const action of ['run', 'pause', 'cancel'])
    expect(await refusal('manage_job', { name: 'mine', action })).toContain('belongs to the person');
  expect(await refusal('add_job', { name: 'mine', do: 'noop' })).toContain('exists');
  expect(await refusal('add_job', { name: 'x', do: 'cairn: job cancel mine' })).toContain('needs-approval');
  for (const name of 'ab') await call('add_job', { name, when: 'in 1h', do: 'noop' });
  expect(await refusal('add_job', { name: 'c', do: 'noop' })).toContain('rate-limited');
  expect((await call('manage_job', { name: 'a', action: 'pause' })).status).toBe('paused');
  await expect(addJob(inner(vault), { name: 'c', do: 'noop', iKnow: true, actor: 'x' })).rejects.toMatchObject({
    code: 'denied',
  });
  await vault.addJob('c', { do: 'noop' });
  await expect(vault.addJob('d', { do: 'noop' })).rejects.toThrow('jobs.max');
});

test('every kind of condition', async () => {
  const [vault, service, bin] = [
    await vaultWith({ 'a.md': 'heron' }),
    await recorder([201, 'all ready']),
    folderWith(),
  ];
  const model = await modelServer((body) => (body.messages.at(-1).content.includes('heron') ? 'Yes.' : 'No.'));
  await vault.setModel('chat', 'openai-compatible', 'm', { url: model.url });
  // Stand-ins, ahead of any real ones.
  addHook(
    bin,
    'docker',
    `#!/bin/sh\ncase $6 in db) echo '{"Status":"running","Health":{"Status":"starting"}}';; gone) echo "No such container" >&2; exit 1;; *) exit 1;; esac`,
  );
  addHook(
    bin,
    'kubectl',
    `#!/bin/sh\necho '{"status":{"conditions":[{"type":"Ready","status":"True"},{"type":"Failed","status":"False"}]}}'`,
  );
  setEnv({ PATH: `${bin}:${process.env.PATH}` });
  const holds = (until) =>
    vault.wait(until, { timeout: 0, folder: vault.root, iKnow: true }).then(
      () => true,
      (error) => error.code !== 'timeout' && error,
    );
  const cases = [
    [
      true,
      service.url,
      `${service.url}==201`,
      `${service.url}~=/READY/i`,
      `tcp://127.0.0.1:${service.port}`,
      'file:a.md>=5',
      'shell[3]: exit 3',
    ],
    [
      true,
      'output: cat a.md ~=/^heron$/',
      'docker:db',
      'not docker:gone',
      'k8s:pod/api',
      'llm: any heron?',
      'search: heron',
      'or(docker:down, file:a.md)',
    ],
    [
      false,
      `${service.url}==200`,
      'file:a.md>=6',
      'shell: false',
      'docker:db:healthy',
      'not docker:down',
      'k8s:pod/api:failed',
      'llm: any owl?',
    ],
    [false, 'search: zebra', 'and(file:a.md, file:b.md)'],
  ];
  for (const [expected, ...conditions] of cases)
    for (const until of conditions) expect.soft(await holds(until), until).toBe(expected);
});

test('every kind of action, by `job run`', async () => {
  const [vault, service, model] = [await vaultWith({}), await recorder(), await modelServer(() => 'An answer.')];
  setEnv({ KEY: 'dummy' });
  addHook(vault.root, 'plugins/echo', `#!/bin/sh\necho '{"name":"@echo","description":"'"$1"'"}'`);
  await vault.trust();
  await vault.setModel('chat', 'openai-compatible', 'm', { url: model.url });
  await vault.addChannel('it', { channel: { type: 'webhook', url: service.url, key_env: 'KEY' } });
  const actions = {
    'cairn: remember "I keep bees"': 'facts/',
    'plugin: echo --loud': '--loud',
    'agent: extractor find it': 'An answer.',
    'prompt: well?': 'An answer.',
    'notify: Tea': 'Tea',
    noop: '',
  };
  for (const [at, [action, output]] of Object.entries(actions).entries()) {
    await vault.addJob(`j${at}`, { when: 'manual', do: action });
    expect((await vault.runJob(`j${at}`)).attempts).toMatchObject([
      { outcome: 'succeeded', output: expect.stringContaining(output) },
    ]);
  }
  await vault.addJob('slow', { when: 'manual', do: 'shell: sleep 100', timeout: '50ms', retries: 0 });
  expect((await vault.runJob('slow')).attempts[0].output).toContain('took longer');
  await vault.flushOutbox();
  expect(service.requests.map(({ json }) => json.title)).toEqual(['Tea', 'The job slow failed']);
  for (const _again of [1, 2])
    expect((await vault.addPresets({ names: ['import', 'curate', 'digest'] })).jobs).toHaveLength(4);
});

test("a job's request shows every command that it would run", async () => {
  const { vault, add } = await scheduled();
  const options = { until: 'file:x', do: 'shell: make\nmake install', fallback: 'shell: make clean' };
  await expect(add('a', options)).rejects.toMatchObject({ code: 'needs-approval' });
  expect((await vault.approvals()).approvals[0].payload.summary).toMatch(/make install.*make clean/s);
});
