// One history is played twice: with `git add`, `commit`, `pull` and `push`, and with `sync`.
import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exists, move, read, remove, snapshot, write } from '../../support/files.js';
import { ROT13, setFilter } from '../../support/filters.js';
import { commitAll, git, run, twoDevices } from '../../support/processes.js';

const HISTORIES = Number(process.env.CAIRN_TEST_HISTORIES ?? 5);
const FOLDERS = ['one', 'two', 'drei ü'];
const NAMES = ['a.md', 'b.md', 'c.js', 'd.txt'];
const ATTRIBUTES = [
  'filter=rot',
  'filter=zip',
  'text eol=crlf',
  'text=auto',
  'ident',
  'filter=rot text eol=crlf',
  '-text',
  '-merge',
  'text',
];

const step = fc.record({
  device: fc.nat(1),
  kind: fc.constantFrom(
    ...'edit edit edit edit edit cut rename delete run attribute ignore exclude sync sync sync sync'.split(' '),
  ),
  folder: fc.constantFrom(...FOLDERS),
  name: fc.constantFrom(...NAMES),
  other: fc.constantFrom(...NAMES),
  attribute: fc.constantFrom(...ATTRIBUTES),
  place: fc.nat(100),
});
const history = fc.record({
  attributes: fc.tuple(...FOLDERS.map(() => fc.constantFrom(...ATTRIBUTES))),
  autocrlf: fc.constantFrom('false', 'false', 'input', 'true'),
  steps: fc.array(step, { minLength: 36, maxLength: 36 }),
});

const textFor = (path) => `$Id$\n${Array.from({ length: 24 }, (_, n) => `${path} ${n} ${path}\n`).join('')}`;
const blobsIn = (remote) =>
  git(remote, 'cat-file', '--batch-all-objects', '--batch-check=%(objecttype) %(objectname)')
    .split('\n')
    .filter((line) => line.startsWith('blob'));

function apply(root, { device, kind, folder, name, other, attribute, place }, n) {
  const path = `${folder}/${name}`;
  if (kind === 'attribute')
    return write(root, { [`${folder}/.gitattributes`]: `*.* ${attribute}\n.git* !filter -text\n` });
  if (kind === 'ignore')
    return write(root, { [`${folder}/.gitignore`]: 'ignored*\n', [`${folder}/ignored ${device}.md`]: `${n}\n` });
  if (kind === 'exclude') return write(root, { '.git/info/exclude': 'own*\n', [`${folder}/own.md`]: `${n}\n` });
  if (!exists(root, path)) return write(root, { [path]: textFor(`${path} ${n}`) });
  if (kind === 'delete') return remove(root, path);
  if (kind === 'run') return fs.chmodSync(`${root}/${path}`, 0o755);
  if (kind === 'rename') return exists(root, `${folder}/${n}${other}`) || move(root, path, `${folder}/${n}${other}`);
  const lines = read(root, path).split(/(?<=\n)/);
  const ending = lines[0].endsWith('\r\n') ? '\r\n' : '\n';
  lines.splice(1 + (place % (lines.length - 1)), place % 2, ...(kind === 'cut' ? [] : [`edit ${n}${ending}`]));
  return write(root, { [path]: lines.join('') });
}

/** Whether git reads an untouched file again depends on the clock's tick. This way it always does. */
function touchAll(root, n) {
  for (const path of Object.keys(snapshot(root))) fs.utimesSync(`${root}/${path}`, 1e9 + n, 1e9 + n);
}

function byGit(root) {
  commitAll(root);
  return ['pull', 'push'].every((command) => run(root, 'git', [command]).status === 0);
}

async function world({ autocrlf }, isPlain) {
  const { laptop, desktop, remote } = await twoDevices({});
  for (const { root } of [laptop, desktop]) {
    setFilter(root, 'rot', ROT13);
    setFilter(root, 'zip', 'gzip -n', 'gzip -d');
    if (isPlain) for (const path of ['.git/hooks', '.git/info/attributes']) remove(root, path);
  }
  git(desktop.root, 'config', 'core.autocrlf', autocrlf);
  return { devices: [laptop, desktop], remote };
}

/** Returns how many syncs were compared, and how many of those merged. */
async function play({ attributes, steps, ...settings }) {
  const [plain, ours] = [await world(settings, true), await world(settings, false)];
  const counts = { syncs: 0, merges: 0 };
  // A rule that meets work which it has not seen is where sync protects more than git. kept-back.test.ts has those.
  const [edited, ruled] = [0, 1].map(() => [new Set(), new Set()]);
  const opening = FOLDERS.flatMap((folder, at) => [
    { device: 0, kind: 'attribute', folder, attribute: attributes[at] },
    ...NAMES.map((name) => ({ device: 0, kind: 'edit', folder, name })),
  ]);
  const syncs = (...devices) => devices.map((device) => ({ device, kind: 'sync' }));
  for (const [n, one] of [...opening, ...syncs(0, 1), ...steps, ...syncs(0, 1, 0)].entries()) {
    const { device, kind, folder } = one;
    const roots = [plain, ours].map(({ devices }) => devices[device].root);
    if (kind !== 'sync') {
      const isRule = /attribute|ignore/.test(kind);
      if (
        ruled[1 - device].has(folder) ||
        ruled[device].has(`arriving ${folder}`) ||
        (isRule && edited[1 - device].has(folder))
      )
        continue;
      (isRule ? ruled : edited)[device].add(folder);
      for (const root of roots) apply(root, one, n);
      continue;
    }
    for (const root of roots) touchAll(root, n);
    if (!byGit(roots[0])) break;
    expect(await ours.devices[device].sync(), `step ${n}`).toMatchObject({ conflicts: [], problems: [] });
    expect(snapshot(roots[1]), `step ${n}`).toEqual(snapshot(roots[0]));
    expect(git(ours.remote, 'rev-parse', 'main^{tree}')).toBe(git(plain.remote, 'rev-parse', 'main^{tree}'));
    expect(blobsIn(plain.remote)).toEqual(expect.arrayContaining(blobsIn(ours.remote)));
    for (const name of ruled[device]) if (!name.startsWith('arriving')) ruled[1 - device].add(`arriving ${name}`);
    for (const sets of [edited, ruled]) sets[device].clear();
    counts.syncs++;
    counts.merges += Number(git(roots[0], 'log', '-1', '--format=%p').includes(' '));
  }
  return counts;
}

test(
  'wherever git pull and git push succeed, sync ends with the same files and pushes no other blob',
  async () => {
    const total = { syncs: 0, merges: 0 };
    for (const [n, one] of fc.sample(fc.noBias(history), HISTORIES).entries()) {
      const counts = await play(one).catch((error) =>
        Promise.reject(Object.assign(error, { message: `history ${n}: ${error.message}` })),
      );
      for (const key of Object.keys(total)) total[key] += counts[key];
    }
    expect(total.merges).toBeGreaterThan(0);
    if (process.env.CAIRN_TEST_HISTORIES) console.log(total);
  },
  120_000 + HISTORIES * 20_000,
);
