// The folder beside this is what format 1 wrote. It is never edited: a change that fails here needs a migration.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Database } from '../../tooling/core/index/database.js';
import { setEnv } from '../support/devices.js';
import { folderWith, found, opened, read, snapshot, write } from '../support/files.js';
import { cairn, PROJECT } from '../support/processes.js';

const KEPT = `${PROJECT}test/compatibility/format-1`;

/** A device's state is filed under its vault's path, and its database is kept as SQL. */
function restore() {
  const [root, home] = [folderWith(), folderWith()];
  const state = `${home}/vaults/${encodeURIComponent(root)}`;
  fs.cpSync(`${KEPT}/vault`, root, { recursive: true });
  fs.cpSync(`${KEPT}/device/vault-state`, state, { recursive: true });
  write(home, {
    'identity.json': read(KEPT, 'device/identity.json'),
    'device.json': read(KEPT, 'device/device.json').replace('/notes', root),
  });
  const db = new Database(`${state}/state.db`);
  db.exec(read(state, 'state.sql'));
  db.close();
  setEnv({ CAIRN_HOME: home });
  return root;
}

test('a vault and a device folder of format 1 open whole, and are not changed', async () => {
  const vault = await opened(restore());
  expect(
    cairn(folderWith(), ['list', '--json'])
      .json.notes.map(({ type }) => type)
      .sort()
      .join(' '),
  ).toBe('approval conversation daily fact job job knowledge mail note note room skill');
  expect([(await vault.check()).problems, await found(vault, 'lighthouse')]).toEqual([[], ['knowledge/Coast.md']]);
  expect((await vault.show('c1')).messages.map(({ text }) => text)).toEqual([
    'I keep bees in Porto.',
    '3 hives',
    'Three hives.',
  ]);
  expect((await vault.facts()).facts).toMatchObject([{ text: 'I prefer pnpm' }]);

  expect((await vault.trust({ dryRun: true })).items.map(({ id, status }) => `${id} ${status}`)).toEqual(
    ['policy:vault', 'channel:screen', 'job:once', 'job:tidy', 'vault:team'].map((id) => `${id} trusted`),
  );
  expect((await vault.jobs()).jobs.map(({ status }) => status)).toEqual(['completed', 'paused']);
  expect((await vault.job('once')).attempts).toMatchObject([{ outcome: 'succeeded' }]);
  expect((await vault.approvals({ state: 'all' })).approvals).toMatchObject([
    { state: 'denied', decision: { comment: 'Not now' }, ignored: [] },
  ]);
  expect((await vault.vaults()).vaults).toMatchObject([{ tier: 'standard', folder: '/team' }]);
  expect(cairn(vault.root, ['token', 'list', '--json']).json.tokens).toMatchObject([{ name: 'editor' }]);
  expect((await vault.audit()).entries).toHaveLength(
    read(KEPT, 'device/vault-state/audit/current.jsonl').trim().split('\n').length,
  );
  expect((await vault.undoImport(['/chat.json'], { dryRun: true })).archived).toBe(1);

  const again = {
    'a.eml':
      'From: Ada <ada@example.com>\nMessage-ID: <a@example.com>\nSubject: Honey\nDate: 1 Mar 2025 09:00 +0000\n\nAny honey left?\n',
  };
  expect((await vault.import([folderWith(again)])).unchanged).toBe(1);
  expect(snapshot(vault.root)).toEqual(snapshot(`${KEPT}/vault`));
});

test('a newer format is refused with advice, untouched', () => {
  const root = folderWith({ 'cairn.yaml': 'format: 2\n', 'a.md': 'a' });
  for (const args of [['init'], ['search', 'a'], ['note', 'b'], ['sync'], ['serve', '--port', '0']])
    expect(cairn(root, [...args, '--json']).json.error).toEqual({
      code: 'newer-format',
      message: expect.stringContaining('Upgrade'),
    });
  expect(fs.readdirSync(root).sort()).toEqual(['a.md', 'cairn.yaml']);
});
