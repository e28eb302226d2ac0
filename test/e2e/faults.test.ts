import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { initVault } from '../../tooling/index.js';
import { travelTo } from '../support/clock.js';
import { folderWith, found, listed, opened, read, snapshot, vaultWith, write } from '../support/files.js';
import { killedAt } from '../support/kill.js';
import { cairn, start } from '../support/processes.js';
import { system } from '../support/troubled-system.js';

const many = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const NOTES = Object.fromEntries(
  many(300, (at) => [`notes/n${at}.md`, `Note ${at} links to [[n${at + 1}]]. ${'Words. '.repeat(200)}`]),
);
const CHATS = many(40, (at) => ({
  id: `c${at}`,
  created: '2025-03-01T09:00:00Z',
  messages: [
    { role: 'user', time: `2025-03-01T09:${10 + at}:00Z`, text: `I always use port ${8000 + at} for service${at}.` },
  ],
}));
const withoutLeftovers = (files) =>
  Object.fromEntries(Object.entries(files).filter(([name]) => !/\.cairn-.*\.tmp$/.test(name)));

// Sync and jobs are killed in their own tests.
describe('after kill -9, the next run ends as an undisturbed one does', () => {
  test('import and distil', async () => {
    const [source, root, calm] = [folderWith({ 'chats.json': JSON.stringify(CHATS) }), folderWith(), folderWith()];
    for (const [args, folder] of [
      [['import', source], 'conversations'],
      [['distill'], 'facts'],
    ]) {
      for (const nth of [4, 16]) await killedAt(root, args, { step: new RegExp(`^write .*/${folder}/`), nth });
      const written = Object.keys(withoutLeftovers(snapshot(`${root}/${folder}`))).length;
      expect(written).toBeGreaterThan(0);
      expect(written).toBeLessThan(CHATS.length);
      for (const vault of [root, calm]) expect(cairn(vault, ['--vault', vault, ...args]).status).toBe(0);
      expect(withoutLeftovers(snapshot(root))).toEqual(snapshot(calm));
    }
  });

  test('index and site build', async () => {
    const [root, out, calm] = [folderWith(NOTES), folderWith(), folderWith()];
    await killedAt(root, ['index'], { step: /^open .*\/notes\/n\d+\.md$/, nth: 250 });
    expect(cairn(root, ['--vault', root, 'index', '--json']).json.notes).toBe(300);
    await killedAt(root, ['site', 'build', '--out', out], { step: /^write .*\.html$/, nth: 50 });
    for (const folder of [out, calm])
      expect(cairn(root, ['--vault', root, 'site', 'build', '--out', folder]).status).toBe(0);
    const pages = (folder) =>
      Object.entries(withoutLeftovers(snapshot(folder))).filter(([name]) => !name.startsWith('.'));
    expect(pages(out)).toEqual(pages(calm));
    expect(snapshot(root)).toEqual(NOTES);
  });
});

test('eight processes that write at once lose nothing', async () => {
  const { root } = await opened((await initVault(folderWith())).vault);
  const results = await Promise.all(
    many(
      8,
      (at) => start(root, at % 2 ? ['note', `Entry ${at}`] : ['remember', `Service${at} uses port ${at}`]).finished,
    ),
  );
  expect(results).toMatchObject(many(8, () => ({ status: 0, stderr: '' })));
  const all = Object.values(snapshot(root)).join();
  expect(all.match(/Entry \d/g)).toHaveLength(4);
  expect(cairn(root, ['facts', '--json']).json.facts).toHaveLength(4);
});

test('a cache in which every file is damaged is made again', () => {
  const root = folderWith({ 'cairn.yaml': '', 'a.md': 'heron', 'chats.json': JSON.stringify(CHATS.slice(0, 2)) });
  const commands = [
    ['import', 'chats.json'],
    ['search', 'heron'],
    ['sessions'],
    ['site', 'build', '--out', folderWith()],
    ['remember', 'I keep bees'],
  ];
  for (const _round of [1, 2]) {
    expect(commands.map((args) => cairn(root, args).status)).toEqual(commands.map(() => 0));
    for (const name of Object.keys(snapshot(`${root}/.cairn`)))
      write(root, { [`.cairn/${name}`]: 'damaged'.repeat(1000) });
  }
});

test('with the clock set back, edits are found and entries kept', async () => {
  const vault = await vaultWith({ 'a.md': 'heron' });
  await vault.note('First');
  await vault.remember('I keep bees');
  travelTo(Date.now() - 400 * 86_400_000);
  write(vault.root, { 'a.md': 'otter' });
  fs.utimesSync(`${vault.root}/a.md`, new Date(), new Date());
  await vault.note('Second');
  expect(await found(vault, 'otter')).toEqual(['a.md']);
  expect(await listed(vault, { type: 'daily' })).toHaveLength(2);
  expect((await vault.facts()).facts).toMatchObject([{ text: 'I keep bees' }]);
});

describe.runIf(process.platform === 'linux')('on a troubled system', () => {
  test('a full disk is named, damages no note, and is recovered from', () => {
    const { stdout, stderr } = system.run(
      folderWith({ 'vault/.keep': '' }),
      `${system.smallDisk}; cairn note First >/dev/null; before=$(cat "$V"/daily/*)
      ${system.fillDisk}
      for command in note remember new; do cairn $command "Second thing" && exit 1; done
      [ "$before" = "$(cat "$V"/daily/*)" ]; rm "$V/.filler"; cairn note Third >/dev/null
      cairn search first third --json; find "$V" -name '*.tmp'`,
    );
    expect(stderr.match(/The disk is full/g), stderr).toHaveLength(3);
    expect(JSON.parse(stdout).results).toHaveLength(1);
  });

  test('a read-only vault can be searched and published, and says why it cannot be written', () => {
    const folder = folderWith({ 'vault/a.md': 'heron' });
    const { stdout, stderr } = system.run(
      folder,
      `cairn index >/dev/null; ${system.makeReadOnly}
      for command in "site build --out site" check status stats context; do cairn $command >/dev/null 2>said || { cat said >&2; exit 1; }; done
      cairn search heron --json; cairn note Hello`,
    );
    expect(stderr).toMatch(new RegExp(`^cairn: .*${system.refusal}.*daily`));
    expect(JSON.parse(stdout).results).toHaveLength(1);
  });

  test('at the limit of watches, the watcher says so and still finds changes', () => {
    const folder = folderWith(Object.fromEntries(many(30, (at) => [`vault/f${at}/a.md`, 'heron'])));
    const { stdout } = system.run(
      folder,
      `${system.limitWatches}
      "$NODE" "$BIN" --vault "$V" watch > ready 2> log & trap "kill $!" EXIT
      until [ -s ready ]; do sleep 0.1; done; for note in "$V"/*/a.md; do echo otter > "$note"; done
      for try in $(seq 100); do cairn search otter --no-refresh --limit 30 2>/dev/null | grep -c otter | grep -x 30 && break; sleep 0.2; done`,
    );
    expect(stdout).toBe('30\n');
    expect(read(folder, 'log')).toMatch(/^cairn: .*limit of watched.*every few seconds instead.\n(?:Indexed.*\n)*$/);
  });
});
