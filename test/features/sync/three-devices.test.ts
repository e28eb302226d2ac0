import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cloneVault } from '../../../tooling/index.js';
import { exists, folderWith, move, opened, read, remove, snapshot, write } from '../../support/files.js';
import { gitHttpServer } from '../../support/git-http.js';
import { BIN, converge, git, twoDevices } from '../../support/processes.js';

const ROUNDS = Number(process.env.CAIRN_TEST_ROUNDS ?? 20);
const NAMES = ['a.md', 'b.md', 'sub/c.md', 'sub/hyvää päivää.md', 'e.md', 'f/g/h.md'];
/** Each line that the test writes is unique. */
const tokensIn = (text) => text.match(/line-\d+\b/g) ?? [];

const edit = fc.record({
  kind: fc.constantFrom('add', 'add', 'add', 'add', 'change', 'change', 'cut', 'daily', 'tag', 'rename', 'delete'),
  name: fc.constantFrom(...NAMES),
  other: fc.constantFrom(...NAMES),
  place: fc.nat(1439),
});
const round = fc.record({
  device: fc.nat(2),
  edits: fc.array(edit, { minLength: 1, maxLength: 4 }),
  ending: fc.constantFrom('sync', 'sync', 'sync', 'kill', 'kill', 'offline', 'settle', 'nothing'),
  killAfter: fc.nat(100),
});

/** Edits like a person would, and remembers which lines nobody has deleted. */
class Person {
  alive = new Set();
  written = 0;

  token() {
    this.alive.add(`line-${++this.written}`);
    return `line-${this.written}`;
  }

  forget(text) {
    for (const token of tokensIn(text)) this.alive.delete(token);
  }

  apply(root, { kind, name, other, place }) {
    const path = kind === 'daily' ? 'daily/2025-03-03.md' : name;
    const text = exists(root, path) ? read(root, path) : '';
    const lines = text.split('\n');
    const own = lines.flatMap((line, at) => (/^line-\d+$/.test(line) ? [at] : []));
    const at = own[place % own.length];
    const clock = new Date(place * 60_000).toISOString().slice(11, 16);
    if (kind === 'daily') return write(root, { [path]: `${text}\n## ${clock}\n\n${this.token()}\n` });
    if (at === undefined)
      return write(root, { [path]: `${text || '---\ntags: [start]\n---\n'}${this.token()}\n${this.token()}\n` });
    if (kind === 'rename') return exists(root, other) || move(root, path, other);
    if (kind === 'tag')
      return write(root, { [path]: text.replace(/^---\ntags: \[(?=\w)/, (start) => `${start}${this.token()}, `) });
    if (kind === 'delete') {
      this.forget(text);
      return remove(root, path);
    }
    this.forget(lines.splice(at, kind === 'add' ? 0 : 1, ...(kind === 'cut' ? [] : [this.token()])).join());
    return write(root, { [path]: lines.join('\n') });
  }
}

/** Kills the sync together with the git processes that it started, as a power cut would. */
async function killedSync(root, afterMs) {
  const child = spawn(process.execPath, [BIN, 'sync'], { cwd: root, detached: true, stdio: 'ignore' });
  const closed = once(child, 'close');
  await Promise.race([closed, sleep(afterMs)]);
  if (child.exitCode === null) process.kill(-child.pid, 'SIGKILL');
  return (await closed)[1] === 'SIGKILL';
}

test.each(['a path', 'HTTP'])(
  'three devices converge over %s, and every line that nobody deleted survives',
  async (transport) => {
    const { laptop, desktop, remote } = await twoDevices({});
    const devices = [laptop, desktop, await opened((await cloneVault(remote, folderWith())).vault)];
    const url = transport === 'HTTP' ? (await gitHttpServer(remote)).url : remote;
    // A real server is not killed together with its client.
    for (const { root } of devices)
      git(
        root,
        'config',
        'remote.origin.receivepack',
        `${process.platform === 'linux' ? 'setsid -w ' : ''}git-receive-pack`,
      );
    for (const { root } of devices) git(root, 'remote', 'set-url', 'origin', url);
    const person = new Person();
    const counts = { killed: 0, offline: 0, conflicts: 0, settled: 0 };
    const verify = async () => {
      const text = Object.values(await converge(...devices)).join('\n');
      const present = new Set(tokensIn(text));
      expect([...person.alive].filter((token) => !present.has(token))).toEqual([]);
      expect(text).not.toMatch(/^(?:<{7}|>{7})/m);
    };

    let usualMs = 400;
    for (const [n, { device, edits, ending, killAfter }] of fc.sample(fc.noBias(round), ROUNDS).entries()) {
      const vault = devices[device];
      for (const change of edits) person.apply(vault.root, change);
      if (ending === 'kill') counts.killed += await killedSync(vault.root, 60 + (usualMs * killAfter) / 80);
      if (ending === 'settle')
        for (const path of new Set((await vault.conflicts()).conflicts.map((conflict) => conflict.path)))
          counts.settled += (await vault.resolve(path, { keep: 'both' })).resolved;
      if (ending === 'offline') {
        git(vault.root, 'remote', 'set-url', 'origin', `${remote}/nowhere`);
        await expect(vault.sync()).rejects.toMatchObject({ code: 'offline' });
        git(vault.root, 'remote', 'set-url', 'origin', url);
        counts.offline++;
      } else if (ending === 'sync') {
        const started = performance.now();
        const { conflicts, problems } = await vault.sync();
        expect(problems).toEqual([]);
        counts.conflicts += conflicts.length;
        usualMs = (usualMs + performance.now() - started) / 2;
      }
      if (n % 25 === 24) await verify();
    }
    await verify();
    for (const { root } of devices) {
      expect(git(root, 'status', '--porcelain')).toBe('');
      expect(Object.keys(snapshot(root)).filter((path) => path.endsWith('.tmp'))).toEqual([]);
    }
    if (process.env.CAIRN_TEST_ROUNDS)
      console.log({ transport, written: person.written, alive: person.alive.size, ...counts });
  },
  120_000 + ROUNDS * 3000,
);
