import { expect, test } from 'vitest';
import { vaultWith } from '../../support/files.js';
import { mcpOn } from '../../support/mcp.js';
import { contextIn, repository, talk } from '../../support/projects.js';

const setUp = async () => ({
  vault: await vaultWith({}),
  shop: repository('shop', 'git@example.org:a/shop'),
  blog: repository('blog', 'git@example.org:a/blog'),
});
const rulesIn = async (vault, folder) =>
  [...(await contextIn(vault, folder)).split('# Recalled from Cairn')[0].matchAll(/^- (.*) \(\d{4}-/gm)]
    .map(([, rule]) => rule)
    .sort();

test('an exception for one project leaves a rule for all to the others', async () => {
  const { vault, shop, blog } = await setUp();
  await talk(vault, shop, 9, 'Hello');
  await talk(vault, blog, 5, 'Remember that I always indent with spaces.');
  await vault.remember('Always indent with spaces', { everywhere: true });
  const before = await rulesIn(vault, shop);
  expect(before).toHaveLength(1);
  const { call } = await mcpOn(vault.root, [], blog);
  const { superseded, scope } = await call('remember', {
    text: 'Indent with tabs in this project.',
    supersedes: before[0],
  });
  expect({ superseded, scope }).toEqual({ scope: 'project' });
  expect(await rulesIn(vault, shop)).toEqual(before);
});

test('going back to a rule makes it the later one, and settling the pair spares other projects', async () => {
  const { vault, shop, blog } = await setUp();
  for (const folder of [shop, blog]) await talk(vault, folder, 9, 'Always use yarn.');
  await talk(vault, shop, 6, 'We moved from yarn to bun.');
  await talk(vault, shop, 3, 'Always use yarn.');
  const [pair] = (await vault.review()).candidates;
  expect(pair).toMatchObject({ text: 'Always use yarn.', conflictsWith: { text: 'We moved from yarn to bun.' } });
  expect(pair.date > pair.conflictsWith.date).toBe(true);
  await vault.settleCandidate(pair.id, { action: 'drop' });
  expect(await rulesIn(vault, shop)).toEqual(['We moved from yarn to bun.']);
  expect(await rulesIn(vault, blog)).toEqual(['Always use yarn.']);
});

test("words from one project do not make the person's rule in another, until they are said there", async () => {
  const { vault, shop, blog } = await setUp();
  await talk(vault, shop, 2, 'Never deploy on Fridays.');
  await talk(vault, blog, 2, 'Hello');
  const { call } = await mcpOn(vault.root, [], blog);
  await call('remember', { text: 'Never deploy on Fridays.', quote: 'Never deploy on Fridays' });
  await vault.curate({ only: ['duplicate'], apply: true });
  expect(await rulesIn(vault, blog)).toEqual([]);
  expect(await contextIn(vault, blog)).toContain('> Never deploy on Fridays.');
  await talk(vault, blog, 0, 'Never deploy on Fridays.');
  for (const folder of [shop, blog]) expect(await rulesIn(vault, folder)).toEqual(['Never deploy on Fridays.']);
});
