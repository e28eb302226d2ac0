import fs from 'node:fs';
import { expect, test } from 'vitest';
import { OPERATION_NAMES, OPERATIONS } from '../../tooling/surfaces/operations/list.js';
import { commandsUnder } from '../compatibility/surface.js';
import { folderWith, read, vaultWith } from '../support/files.js';
import { PROJECT } from '../support/processes.js';

test('every listed operation loads, and has a method unless it says otherwise', async () => {
  const vault = await vaultWith({});
  const declared = read(PROJECT, 'dist/types/surfaces/library/signatures.d.ts');
  for (const name of OPERATION_NAMES) {
    const { load, method = [], flags = {}, switches = {} } = OPERATIONS[name];
    const fields = Object.keys((await load()).input.shape);
    expect(typeof vault[name], name).toBe(method === null ? 'undefined' : 'function');
    expect(declared.includes(`  ${name}(`), name).toBe(method !== null);
    const named = [...(method ?? []).map((parameter) => parameter.replace('?', '')), ...Object.values(flags)];
    expect([...fields, 'options', 'host'], name).toEqual(expect.arrayContaining(named));
    expect(OPERATION_NAMES, name).toEqual(expect.arrayContaining(Object.values(switches)));
  }
});

test('no two parts of the list use one name', () => {
  const folder = `${PROJECT}tooling/surfaces/operations`;
  const entries = fs.readdirSync(folder).flatMap((file) => read(folder, file).match(/^ {4}load: /gm) ?? []);
  expect(entries).toHaveLength(OPERATION_NAMES.length);
});

/** Commands whose operation goes by another name in complaints. */
const OPERATION_OF = { model: 'models', 'approvals approve': 'decide', 'approvals deny': 'decide' };
/** `--after` is hidden, and `sync --watch` is the method `watch`. */
const OF_THE_PROCESS = ['notify flush after', 'sync watch', 'sync quiet', 'sync poll'];

test('a method takes the name of every flag of its command', async () => {
  const vault = await vaultWith({});
  const refused = [];
  let tried = 0;
  for (const { name: command, command: declared } of commandsUnder()) {
    const name = OPERATION_OF[command] ?? OPERATION_NAMES.find((one) => (OPERATIONS[one].command ?? one) === command);
    if (!name || OPERATIONS[name].method === null) continue;
    const positions = (OPERATIONS[name].method ?? ['options']).findIndex((one) => one.startsWith('options'));
    for (const flag of declared.options.map((option) => option.attributeName())) {
      if (OF_THE_PROCESS.includes(`${command} ${flag}`)) continue;
      // These belong to the operation that another flag chooses.
      const chooser = { budget: command === 'export' && { passport: true }, phrasing: { save: 'a' } }[flag];
      // A key that no schema has keeps the operation from running, and the complaint lists all such keys.
      const options = { ...chooser, [flag]: flag === 'wait' ? '1s' : true, notAnOption: 1 };
      const { message } = await vault[name](...Array(positions).fill('a'), options).catch((error) => error);
      tried++;
      if (new RegExp(`Unrecognized.*"${flag}"`).test(message)) refused.push(`${command} ${flag}`);
    }
  }
  expect(refused).toEqual([]);
  expect(tried).toBeGreaterThan(200);
});

test('flags mean what their options do', async () => {
  const vault = await vaultWith({ 'a.md': 'Tides' });
  await vault.remember('I keep bees', { pin: true, tag: 'hobby' });
  expect((await vault.facts({ 'no-refresh': true })).facts).toMatchObject([{ pinned: true, tags: ['hobby'] }]);
  await vault.addJob('tea', { do: 'noop', when: 'at 09:00', tz: 'Asia/Tokyo', waitTimeout: '2m' });
  expect(read(vault.root, 'jobs/tea.md')).toMatch(/timezone: Asia\/Tokyo/);
  expect(read(vault.root, 'jobs/tea.md')).toMatch(/wait_timeout: 2m/);
  expect((await vault.addRule({ action: 'deny', shell: 'make' })).rule).toEqual({ shell: 'make' });
  await vault.addChannel('team', { type: 'slack', urlEnv: 'TEAM_HOOK' });
  expect(read(vault.root, 'cairn.yaml')).toContain('url_env: TEAM_HOOK');
});

test('a flag may choose another operation', async () => {
  const vault = await vaultWith({ 'a.md': 'Tides' });
  const folder = folderWith();
  const { text } = await vault.export({ passport: true, budget: 2000, out: `${folder}/me.md` });
  expect(read(folder, 'me.md')).toBe(text);
  expect((await vault.export({ passport: false, out: `${folder}/all` })).notes).toBe(1);
  expect(await vault.import([], { follow: false })).toEqual({ following: false });
  expect((await vault.query('tides', { save: 'tides', phrasing: 'when is high water' })).path).toBe('queries/tides.md');
});

test('a wrong option is refused under the name of the command', async () => {
  const vault = await vaultWith({});
  await expect(vault.remember('a', { pin: true, pinned: false })).rejects.toThrow(
    'remember: pin and pinned are the same',
  );
  await expect(vault.decide('abcdef', { state: 'approved', never: true })).rejects.toThrow('never with denied');
  await expect(vault.addTap('a', 'https://example.com', { colour: 1 })).rejects.toMatchObject({
    code: 'usage',
    message: 'skill tap add: Unrecognized key: "colour"',
  });
});
