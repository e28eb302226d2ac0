import { AxeBuilder } from '@axe-core/playwright';
import { expect, test } from 'vitest';
import { browserTest } from '../support/browser.js';
import { claudeCodeLog, sources } from '../support/chats.js';
import { folderWith, snapshot, vaultWith } from '../support/files.js';
import { cairn, serve } from '../support/processes.js';

const REMARKS = [
  "I don't like <img src=x onerror=alert(1)> tags without a size, remember that",
  'Why do you keep adding comments to every line? I told you not to',
  'Remember to update the changelog when the API changes',
  "I hate it when the tests print so much, don't let them",
];

/** A session that was given a fact by the real hook, and whose remarks wait for review. */
async function served() {
  const project = folderWith();
  const vault = await vaultWith({ 'cairn.yaml': 'format: 1\n' });
  await vault.remember('The <b>lighthouse</b> is orange', { pinned: true });
  const event = { hook_event_name: 'SessionStart', source: 'startup', session_id: 'one', cwd: project };
  cairn(project, ['--vault', vault.root, 'hook', 'claude-code'], { input: JSON.stringify(event) });
  const rows = REMARKS.flatMap((user) => [{ user }, { assistant: 'Done.' }]).map((row) => ({ ...row, cwd: project }));
  await vault.import([sources({ 'one.jsonl': claudeCodeLog('one', rows) })], { distill: true });
  const tokenFor = (role) => cairn(vault.root, ['token', 'new', role, '--role', role, '--json']).json.token;
  const { candidates } = await vault.review();
  return { vault, candidates, tokenFor, url: (await serve(vault.root)).url };
}

async function expectAccessible(page) {
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    expect(violations.map(({ id, nodes }) => `${id} ${nodes[0].html}`)).toEqual([]);
  }
}

const rulesIn = async (vault) =>
  (await vault.facts()).facts.filter(({ isPersons }) => isPersons).map(({ text }) => text);

browserTest('candidates are kept, edited and dropped with one key, once the person has signed in', async (page) => {
  const { vault, candidates, tokenFor, url } = await served();
  const before = await rulesIn(vault);
  const ready = (count) =>
    page.waitForFunction((n) => document.querySelectorAll('.candidate[tabindex]').length === n, count);
  expect(candidates.length).toBeGreaterThanOrEqual(3);
  await page.goto(`${url}review/`);
  await ready(candidates.length);
  expect(await page.locator('blockquote').allTextContents()).toEqual(candidates.map(({ text }) => text));
  expect(await page.locator('main img').count()).toBe(0);
  await expectAccessible(page);

  await page.keyboard.press('k');
  await page.fill('[name=token]', tokenFor('admin'));
  expect(await rulesIn(vault)).toEqual(before);
  await page.keyboard.press('Enter');
  await ready(candidates.length);

  await page.keyboard.press('d');
  await ready(candidates.length - 1);
  expect(await page.textContent('.review-status')).toBe(`Dropped: ${candidates[0].text}`);
  await page.keyboard.press('e');
  await expectAccessible(page);
  await page.keyboard.press('Control+a');
  await page.keyboard.type('Keep docs/ dated');
  await page.keyboard.press('Enter');
  await ready(candidates.length - 2);
  await page.keyboard.press('k');
  await ready(candidates.length - 3);
  expect(await rulesIn(vault)).toHaveLength(before.length + 2);
  expect(await rulesIn(vault)).toContain('Keep docs/ dated');
  expect((await vault.review()).candidates).toEqual(candidates.slice(3));
});

browserTest('a candidate leads to its message, on a page that says what the session was given', async (page) => {
  const { candidates, url } = await served();
  await page.goto(`${url}review/`);
  await page.click('.candidate a');
  expect(await page.textContent('.message:target')).toContain(candidates[0].text.slice(0, 12));
  await page.click('.given summary');
  expect(await page.textContent('.given pre')).toContain('lighthouse');
  expect(await page.textContent('.given tr:has-text("lighthouse")')).toMatch(/pinned/i);
  expect(await page.locator('.given :is(pre, table) b').count()).toBe(0);
  await expectAccessible(page);
});

test("only the person's token settles a candidate, by the API or by the form", async () => {
  const { vault, candidates, tokenFor, url } = await served();
  const [agent, admin] = [tokenFor('agent'), tokenFor('admin')];
  const send = async (path, token, body, headers = {}) => {
    const authorization = token && { authorization: `Bearer ${token}` };
    const method = body ? 'POST' : 'GET';
    return (await fetch(url + path, { method, body, redirect: 'manual', headers: { ...authorization, ...headers } }))
      .status;
  };
  const [api, form] = [`api/v1/review/${candidates[0].id}`, `review/${candidates[1].id}`];
  const [keep, choice] = ['{"action": "keep"}', new URLSearchParams({ choice: 'drop' })];
  expect([await send('api/v1/review'), await send('api/v1/review?limit=1', agent)]).toEqual([401, 200]);
  expect([await send(api, null, keep), await send(api, agent, keep), await send(form, agent, choice)]).toEqual([
    401, 403, 401,
  ]);
  expect(await send(api, admin, keep, { origin: 'https://example.org' })).toBe(403);
  expect(await send(api, admin, '{"action": "drop", "text": "x"}')).toBe(400);
  expect((await vault.review()).candidates).toEqual(candidates);
  expect([await send(api, admin, keep), await send(api, admin, keep), await send(form, admin, choice)]).toEqual([
    200, 404, 303,
  ]);
  expect((await vault.review()).candidates).toEqual(candidates.slice(2));
});

test('no build has the review page, or what a session was given', async () => {
  const { vault } = await served();
  const { out } = await vault.buildSite({ out: folderWith() });
  const files = Object.entries(snapshot(out)).filter(([name]) => name.endsWith('.html'));
  expect(files.some(([, html]) => html.includes('changelog'))).toBe(true);
  expect(files.filter(([, html]) => /\/review\/|class="given"/.test(html))).toEqual([]);
});
