import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cloneVault } from '../../../tooling/index.js';
import { exists, folderWith, move, opened, read, remove, snapshot, write } from '../../support/files.js';
import { gitHttpServer } from '../../support/git-http.js';
import { killedAt } from '../../support/kill.js';
import { converge, git, twoDevices } from '../../support/processes.js';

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
  killPoint: fc.nat(80),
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

/** Kills a sync in one of its steps. One with fewer steps than that is killed while it pushes. */
const killSync = (root, point) =>
  killedAt(root, ['sync'], {
    step: /^start git |^write /,
    nth: 1 + point,
    orAt: /^start git .*\bpush\b/,
    afterMs: [0, 3, 15][point % 3],
  });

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

    for (const [n, { device, edits, ending, killPoint }] of fc.sample(fc.noBias(round), ROUNDS).entries()) {
      const vault = devices[device];
      for (const change of edits) person.apply(vault.root, change);
      if (ending === 'kill') {
        // The other edits may have changed nothing, and the sync must have something to push.
        person.apply(vault.root, { kind: 'daily', place: killPoint });
        await killSync(vault.root, killPoint);
        counts.killed++;
      }
      if (ending === 'settle')
        for (const path of new Set((await vault.conflicts()).conflicts.map((conflict) => conflict.path)))
          counts.settled += (await vault.resolve(path, { keep: 'both' })).resolved;
      if (ending === 'offline') {
        git(vault.root, 'remote', 'set-url', 'origin', `${remote}/nowhere`);
        await expect(vault.sync()).rejects.toMatchObject({ code: 'offline' });
        git(vault.root, 'remote', 'set-url', 'origin', url);
        counts.offline++;
      } else if (ending === 'sync') {
        const { conflicts, problems } = await vault.sync();
        expect(problems).toEqual([]);
        counts.conflicts += conflicts.length;
      }
      if (n % 25 === 24) await verify();
    }
    expect(counts.killed).toBeGreaterThan(0);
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
