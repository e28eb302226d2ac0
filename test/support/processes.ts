import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { cloneVault, initVault } from '../../tooling/index.js';
import { folderWith, opened, read, snapshot, write } from './files.js';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = `${PROJECT}dist/cairn.cjs`;

export function run(cwd, command, args, { env, input } = {}) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    input,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  return {
    status,
    stdout,
    stderr,
    get json() {
      return JSON.parse(stdout);
    },
  };
}

/** Runs the built command. */
export const cairn = (cwd, args, options) => run(cwd, process.execPath, [BIN, ...args], options);

export const git = (cwd, ...args) => execFileSync('git', args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();

/** Starts the built command, and ends it with the test. */
export function start(cwd, args, env) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { ...process.env, ...env } });
  const closed = once(child, 'close');
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (chunk) => {
      output[name] += chunk;
    });
  }
  onTestFinished(async () => {
    child.kill();
    await closed;
  });
  const firstLine = once(createInterface({ input: child.stdout }), 'line').then(([line]) => line);
  return { child, output, firstLine, finished: closed.then(([status, signal]) => ({ status, signal, ...output })) };
}

export async function serve(root, ...flags) {
  const server = start(root, ['--vault', root, 'serve', '--port', '0', '--json', ...flags]);
  return { ...server, ...JSON.parse(await server.firstLine) };
}

export function bareRepository() {
  const remote = folderWith();
  git(remote, 'init', '--bare');
  return remote;
}

const SYNC_STATE = '.git/cairn/state.json';
const preparedDevices = new Map();

async function prepareDevices(files) {
  const remote = bareRepository();
  const laptop = await opened((await initVault(folderWith(files))).vault);
  git(laptop.root, 'remote', 'add', 'origin', remote);
  await laptop.sync();
  return { remote, roots: [laptop.root, (await cloneVault(remote, folderWith())).vault] };
}

function copyOf(folder) {
  const copy = folderWith();
  fs.cpSync(folder, copy, { recursive: true });
  return copy;
}

/** Two devices that have synced `files` through a bare repository. Each test gets its own copies of them. */
export async function twoDevices(files) {
  const key = JSON.stringify(files);
  if (!preparedDevices.has(key)) preparedDevices.set(key, await prepareDevices(files));
  const prepared = preparedDevices.get(key);
  const remote = copyOf(prepared.remote);
  const [laptop, desktop] = prepared.roots.map(copyOf);
  for (const root of [laptop, desktop]) {
    git(root, 'remote', 'set-url', 'origin', remote);
    write(root, { [SYNC_STATE]: read(root, SYNC_STATE).replaceAll(prepared.remote, remote) });
    // To git's index, a copied file looks changed.
    git(root, 'update-index', '--refresh');
  }
  return { remote, laptop: await opened(laptop), desktop: await opened(desktop) };
}

export function addHook(root, path, script) {
  write(root, { [path]: script });
  fs.chmodSync(`${root}/${path}`, 0o755);
}

export function commitAll(root, args = [], options = {}) {
  git(root, 'add', '--all');
  return run(root, 'git', ['commit', '-m', 'Test', ...args], options);
}

/** Syncs until the devices are level, and returns the files that they then share. */
export async function converge(...devices) {
  for (const device of [...devices, ...devices]) await device.sync();
  const [first, ...others] = devices.map(({ root }) => snapshot(root, 'utf8'));
  for (const other of others) expect(other).toEqual(first);
  return first;
}

/** A process that has ended and was not yet reaped does not count. */
export const isAlive = (pid) => /^[^Z]/.test(run('.', 'ps', ['-o', 'stat=', '-p', String(pid).trim()]).stdout.trim());

export function synced(vault, files) {
  write(vault.root, files);
  return vault.sync();
}
