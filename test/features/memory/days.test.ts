import { expect, test } from 'vitest';
import { travelTo } from '../../support/clock.js';
import { folderWith, read, snapshot, vaultWith } from '../../support/files.js';
import { cairn } from '../../support/processes.js';

test('an entry goes in time order, keeps the line ends, and cannot forge another', async () => {
  travelTo('2026-03-14T12:30Z');
  const vault = await vaultWith({ 'daily/2026-03-14.md': '## 09:00\r\n\r\nEarly\r\n\r\n## 17:00\r\n\r\nLate\r\n' });
  expect(await vault.note('Noon\n## 23:00\n```\nopen')).toEqual({ path: 'daily/2026-03-14.md', time: '12:30' });
  expect(read(vault.root, 'daily/2026-03-14.md').split('\r\n').join('|')).toBe(
    '## 09:00||Early||## 12:30||Noon|### 23:00|```|open|```||## 17:00||Late|',
  );
});

test("an entry has the day and time of the person's zone", () => {
  const root = folderWith();
  for (const zone of ['Pacific/Kiritimati', 'Pacific/Pago_Pago']) {
    const hourThere = () => new Date().toLocaleString('sv', { timeZone: zone }).slice(0, 13);
    const earliest = hourThere();
    const { path, time } = cairn(root, ['--vault', '.', '--json', 'note', '-'], {
      env: { TZ: zone },
      input: 'Hi',
    }).json;
    expect([earliest, hourThere()]).toContain(`${path.slice(6, 16)} ${time.slice(0, 2)}`);
  }
});

test('days are read in both layouts', async () => {
  travelTo('2026-03-14T12:30Z');
  const files = {
    'daily/2026-03-14.md': 'c',
    '202603/20260313.md': 'b',
    'daily/2026-03-08.md': 'a',
    'daily/2026-03-07.md': 'z',
    'daily/README.md': 'no',
  };
  const vault = await vaultWith(files);
  const texts = async (when) => (await vault.daily({ when })).notes.map(({ text }) => text).join('');
  expect(
    await Promise.all(['today', 'Yesterday', 'week', '7 March 2026', '2026-03', 'all', '2020-01-01'].map(texts)),
  ).toEqual(['c', 'b', 'abc', 'z', 'zabc', 'zabc', '']);
  await expect(vault.daily({ when: 'someday' })).rejects.toMatchObject({ code: 'usage' });
});

test('working memory belongs to a session, and stays out of the vault', async () => {
  const vault = await vaultWith({});
  await vault.workingMemory({ session: 'one', text: 'Ruled out DNS' });
  await vault.workingMemory({ session: 'one', text: 'Next: the proxy' });
  await vault.workingMemory({ session: '../two', text: 'Other work' });
  expect((await vault.context('', { session: 'one' })).text).toContain('> Ruled out DNS\n> Next: the proxy');
  expect((await vault.context('', { session: 'one' })).text).not.toContain('Other work');
  expect((await vault.workingMemory({ session: 'one', text: 'Done', replace: true })).text).toBe('Done\n');
  await expect(vault.workingMemory({ text: 'x'.repeat(40_000) })).rejects.toThrow(/32 KB/);
  expect(snapshot(vault.root)).toEqual({});
});

test('topics are weighed by their age', async () => {
  travelTo('2026-03-14T12:30Z');
  const vault = await vaultWith({
    'daily/2025-01-01.md': '#sailing',
    'daily/2025-01-02.md': '#sailing',
    'daily/2026-03-14.md': '#baking [[Rye]]',
  });
  const { path } = await vault.remember('Rye needs a day', { tags: ['baking'] });
  expect((await vault.topics()).topics).toMatchObject([
    { name: 'baking', mentions: 2, weight: 2, facts: [path] },
    { name: 'Rye', kind: 'link' },
    { name: 'sailing', mentions: 2, firstSeen: '2025-01-01', lastSeen: '2025-01-02' },
  ]);
});
