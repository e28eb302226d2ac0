import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { exists, folderWith, read, vaultWith, write } from '../../../support/files.js';
import { cairn, isAlive, serve, start } from '../../../support/processes.js';

const SETTINGS = { 'cairn.yaml': 'format: 1\n' };

test('killed at seeded points, it loses no job, repeats no finished run, and retries what was interrupted', async () => {
  // Jobs beyond the limit wait, so that the work cannot end before a kill lands.
  const work = 'echo $1 >> log; at=$(wc -l < log); sleep 0.1; while [ $at -gt $(cat limit) ]; do sleep 0.1; done';
  const [vault, folder] = [await vaultWith(SETTINGS), folderWith({ log: '', 'work.sh': work })];
  const names = Array.from({ length: 40 }, (_, at) => `j${at}`);
  for (const name of names)
    await vault.addJob(name, { do: `shell: sh work.sh ${name}`, folder, iKnow: true, retries: 10 });
  const lines = () => read(folder, 'log').split('\n').filter(Boolean);
  const finished = new Map();
  const countOf = (name) => lines().filter((line) => line === name).length;
  for (const [more, delay] of fc.sample(fc.tuple(fc.integer({ min: 1, max: 6 }), fc.nat(120)), 4)) {
    const wanted = lines().length + more;
    write(folder, { limit: `${wanted + 2}` });
    const server = await serve(vault.root);
    await expect.poll(() => lines().length, { interval: 10 }).toBeGreaterThanOrEqual(wanted);
    setTimeout(() => server.child.kill('SIGKILL'), delay);
    expect((await server.finished).signal).toBe('SIGKILL');
    const { jobs: completed } = await vault.jobs({ status: 'completed' });
    expect(completed.length).toBeLessThan(names.length);
    for (const { name } of completed) if (!finished.has(name)) finished.set(name, countOf(name));
  }
  write(folder, { limit: '1000' });
  await serve(vault.root);
  await expect
    .poll(async () => (await vault.jobs({ status: 'completed' })).jobs.length, { timeout: 60_000, interval: 200 })
    .toBe(names.length);
  for (const [name, count] of finished) expect(countOf(name), name).toBe(count);
  const histories = await Promise.all(names.map(async (name) => (await vault.job(name)).attempts));
  expect(histories.flat().map(({ outcome }) => outcome)).toContain('interrupted');
  for (const [at, attempts] of histories.entries())
    expect(countOf(names[at])).toBeLessThanOrEqual(attempts.at(-1)?.attempt ?? 1);
  expect(new Set(lines()).size).toBe(names.length);
});

test('a run that is killed or cancelled leaves no process, and with no retries is not repeated', async () => {
  const vault = await vaultWith(SETTINGS);
  const add = (name) =>
    vault.addJob(name, {
      when: 'manual',
      // Its input ends only once Cairn has started the process that guards it.
      do: `shell: cat; sleep 100 & echo $! > ${name}.tmp; mv ${name}.tmp ${name}; wait`,
      iKnow: true,
      retries: 0,
    });
  await add('killed');
  const { child, finished } = start(vault.root, ['job', 'run', 'killed']);
  await expect.poll(() => exists(vault.root, 'killed')).toBe(true);
  child.kill('SIGKILL');
  expect((await finished).signal).toBe('SIGKILL');

  await add('cancelled');
  const { url } = await serve(vault.root);
  const headers = {
    authorization: `Bearer ${cairn(vault.root, ['token', 'new', 'a', '--role', 'admin', '--json']).json.token}`,
  };
  await fetch(`${url}api/v1/jobs/cancelled/run`, { method: 'POST', headers });
  await expect.poll(() => exists(vault.root, 'cancelled')).toBe(true);
  await vault.changeJob('cancelled', { action: 'cancel' });
  await expect
    .poll(async () => (await vault.jobs()).jobs.map(({ last }) => last))
    .toEqual(['cancelled', 'interrupted']);
  await expect.poll(() => ['killed', 'cancelled'].some((name) => isAlive(read(vault.root, name)))).toBe(false);
  expect(await (await fetch(`${url}metrics`)).text()).toContain('cairn_jobs{status="failed"} 1');
  expect(await (await fetch(`${url}jobs/`)).text()).toMatch(/Need you.*killed/s);
});

test('the daemon starts, runs a job that is added later, and stops', async () => {
  const root = folderWith(SETTINGS);
  const run = (...args) => cairn(root, [...args, '--json']).json;
  const { pid, running } = run('daemon', 'start', '--port', '0');
  onTestFinished(() => void (isAlive(pid) && process.kill(pid)));
  expect(running).toBe(true);
  expect(run('daemon', 'start').pid).toEqual(pid);
  run('job', 'add', 'soon', '--when', 'in 1s', '--do', 'noop');
  await expect.poll(() => run('job', 'list').jobs).toMatchObject([{ name: 'soon', status: 'completed', next: null }]);
  expect(run('daemon', 'stop').running).toBe(false);
  expect(run('daemon', 'status').running).toBe(false);
});

test("daemon install keeps the vault's path as one word", () => {
  const root = `${folderWith({ '100% $a&b/cairn.yaml': '' })}/100% $a&b`;
  const installed = (system) => read('/', cairn(root, ['daemon', 'install', '--system', system, '--json']).json.path);
  expect(installed('systemd')).toContain('/100%% $$a&b" "serve"');
  expect(installed('launchd')).toContain('/100% $a&#38;b</string><string>serve</string>');
});
