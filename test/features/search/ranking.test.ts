import { expect, test } from 'vitest';
import { fitToPeriod, periodIn } from '../../../tooling/features/search/period.js';
import { found, vaultWith } from '../../support/files.js';
import { cairn } from '../../support/processes.js';

const filler = (words) => 'filler '.repeat(words);

test.each([
  ['authentcation', 'authentication'],
  ['authenticaton', 'authentication'],
  ['databsae', 'database'],
  ['kuberrnetes', 'Kubernetes'],
  ['кофеарка', 'кофеварка'],
  ['auth', 'authentication'],
  ['authentica', 'authentication'],
  ['data', 'databases'],
  ['buy', 'bought'],
  ['wrote', 'writing'],
])('%s finds and marks %s', async (query, word) => {
  const vault = await vaultWith({ 'a.md': `About ${word} here`, 'b.md': 'Something else' });
  const { results } = await vault.search(query);
  expect(results.map(({ snippet, matches }) => snippet.slice(...matches[0]))).toEqual([word]);
});

test.each([
  ['"authentcation"', 'authentication'],
  ['OPS-20', 'OPX-201'],
  ['build41', 'build42'],
  ['cart', 'card'],
])('%s is not taken for %s', async (query, word) => {
  expect(await found(await vaultWith({ 'a.md': word }), query)).toEqual([]);
});

test.each([
  ['auth', 'authentication'],
  ['authentcation', 'authentication'],
])('a note with %s itself stays above any number with %s', async (query, near) => {
  const guesses = Array.from({ length: 60 }, (_, n) => [`${n}.md`, `# ${near}\n${near} ${near}`]);
  const vault = await vaultWith({ ...Object.fromEntries(guesses), 'exact.md': `${filler(900)}${query}` });
  const paths = await found(vault, query);
  expect(paths[0]).toBe('exact.md');
  expect(paths).toHaveLength(10);
});

test('words that stand closer together rank higher', async () => {
  const note = (gap) => `${filler(10)}garden ${filler(gap)}hose ${filler(300 - gap)}`;
  const vault = await vaultWith({
    'a.md': note(250),
    'b.md': note(60),
    'c.md': note(15),
    'd.md': note(2),
    'e.md': note(0),
  });
  expect(await found(vault, 'garden hose')).toEqual(['e.md', 'd.md', 'c.md', 'b.md', 'a.md']);
});

test('a date in the question favours notes from then, and otherwise the newer wins a tie', async () => {
  const dated = (day) => [`${day.replaceAll('-', '')}x.md`, `---\ndate: ${day}\n---\nThe dentist`];
  const later = Array.from({ length: 50 }, (_, n) => dated(`${2030 + n}-01-01`));
  const vault = await vaultWith(Object.fromEntries([dated('2024-03-10'), ...later]));
  expect((await found(vault, 'dentist in March'))[0]).toBe('20240310x.md');
  expect((await found(vault, 'dentist'))[0]).toBe('20790101x.md');
});

test.each([
  ['what broke on 8 May, 2023', '2023-05-08', '2023-05-04'],
  ['plans in september', '2019-09-30', '2019-08-01'],
  ['what I did in 2022', '2022-12-31', '2021-12-01'],
  ['the bug from yesterday', '2025-03-11', '2025-03-05'],
  ['decided last week', '2025-03-03', '2025-02-20'],
  ['last Friday', '2025-03-07', '2025-03-01'],
])('%j fits %s, and not %s', async (query, inside, outside) => {
  const period = await periodIn(query, new Date(2025, 2, 12, 12));
  expect(fitToPeriod(period, inside)).toBe(1);
  expect(fitToPeriod(period, outside)).toBeLessThan(0.1);
});

test.each(['it may fail', 'May I ask', 'march of progress', 'port 2024', 'retry for 5 days', 'decision'])(
  '%j names no time',
  async (query) => expect(await periodIn(query)).toBeNull(),
);

test('--explain lists the parts of each score', async () => {
  const vault = await vaultWith({ 'a.md': '# Garden hose\nWe bought one.', 'b.md': 'hosepipe' });
  const { results } = await vault.search('buy garden hose', { explain: true });
  expect(results.map(({ why }) => why.map(({ signal }) => signal))).toEqual([
    ['verb', 'exact', 'exact', 'pair', 'sentence', 'paragraph', 'neighbours'],
    ['prefix', 'sentence', 'paragraph'],
  ]);
  for (const { why, score } of results) expect(why.reduce((sum, { points }) => sum + points, 0)).toBeCloseTo(score, 2);
  expect(cairn(vault.root, ['--vault', '.', 'search', '--explain', 'buy']).stdout).toMatch(
    /score [\d.]+: verb "bought" [\d.]+/,
  );
});

test('a compound matches as one word and as two', async () => {
  const vault = await vaultWith({
    'one.md': 'The healthcheck failed.',
    'two.md': 'A road trip north.',
    'other.md': 'Nothing.',
  });
  expect(await found(vault, 'health check')).toEqual(['one.md']);
  expect(await found(vault, 'roadtrip')).toEqual(['two.md']);
});

test('of two equal matches, the one that more notes link to comes first', async () => {
  const linkers = Object.fromEntries([1, 2, 3].map((n) => [`from${n}.md`, 'See [[b]].']));
  const vault = await vaultWith({ 'a.md': 'Rotating keys.', 'b.md': 'Rotating keys.', ...linkers });
  const { results } = await vault.search('rotating', { explain: true });
  expect(results.map(({ path }) => path)).toEqual(['b.md', 'a.md']);
  expect(results[0].why.map(({ signal }) => signal)).toContain('links');
});

test('a match is marked in every script that is written without spaces', async () => {
  const vault = await vaultWith({ 'lao.md': 'ຂ້ອຍມັກກາເຟຫຼາຍ' });
  const [{ snippet, matches }] = (await vault.search('ກາເຟ')).results;
  expect(matches.map(([start, end]) => snippet.slice(start, end))).toEqual(['ກາເຟ']);
});
