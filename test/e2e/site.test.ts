import { expect } from 'vitest';
import { browserTest, staticHost } from '../support/browser.js';
import { chat, imported } from '../support/chats.js';
import { folderWith, vaultWith, write } from '../support/files.js';
import { serve } from '../support/processes.js';

const NAMES = ['会议', '记录', 'a b', 'a-b', 'C#', 'what?', '100%', 'hyvää päivää', 'sub/index'];
const FILES = {
  ...Object.fromEntries(NAMES.map((name, n) => [`${name}.md`, `Number ${n}.`])),
  'start.md': NAMES.map((name) => `[[${name}]]`).join(' '),
  'deploys.md': '# Rollouts\n\nWe are deploying the café. 今天的预算很长 #ops',
};

const HOSTS = {
  serve: async (files) => (await serve(folderWith(files))).url,
  'a static host': async (files) => {
    const { out } = await (await vaultWith(files)).buildSite({ out: folderWith(), base: '/sub/path/' });
    return staticHost(out, '/sub/path/');
  },
};

for (const [host, publish] of Object.entries(HOSTS)) {
  browserTest(`under ${host}, awkward names have distinct pages that link back`, async (page) => {
    await page.goto(`${await publish(FILES)}notes/start/`);
    for (const [n] of NAMES.entries()) {
      await page.locator('article a').nth(n).click();
      await page.locator('article', { hasText: `Number ${n}.` }).waitFor();
      await page.locator('.backlinks a').click();
      await page.waitForURL('**/start/');
    }
    expect(await page.locator('article a').count()).toBe(NAMES.length);
  });

  browserTest(`under ${host}, search finds stems, accents, prefixes and Chinese`, async (page) => {
    await page.goto(await publish(FILES));
    await page.keyboard.press('/');
    const titles = () => page.locator('dialog strong').allTextContents();
    for (const query of ['deploys ', 'CAFE absent', 'rollo', '预算']) {
      await page.getByRole('searchbox').fill('zzz');
      await expect.poll(titles).toEqual([]);
      await page.getByRole('searchbox').fill(query);
      await expect.poll(titles).toEqual(['Rollouts']);
    }
    await page.keyboard.press('Enter');
    await page.locator('article a.tag').click();
    await expect.poll(() => page.locator('h1').textContent()).toBe('#ops');
  });

  browserTest(`under ${host}, a note's markup never runs and reaches no other host`, async (page) => {
    const attack = '<img src=x onerror="window.ran=1"><script>window.ran=1</script>';
    const body = `${attack}\n\n[a](javascript:window.ran=1) <a href="javascript:window.ran=1">b</a> [[${attack}]]\n\n![i](http://127.0.0.1:9/i.png)`;
    const url = await publish({ 'a.md': `---\ntitle: '${attack}'\nnote: '${attack}'\ntags: ['<b>']\n---\n${body}` });
    const requests = [];
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(`${url}notes/a/`);
    expect(await page.locator('h1').textContent()).toBe(attack);
    expect(await page.locator('main :is(script, [onerror], [href^="javascript"])').count()).toBe(0);
    expect(await page.evaluate('window.ran')).toBeUndefined();
    expect(requests.filter((request) => !request.startsWith(url))).toEqual([]);
  });
}

browserTest('serve shows a saved edit without a reload', async (page) => {
  const root = folderWith({ 'a.md': 'Before. [[b]]' });
  await page.goto(`${(await serve(root)).url}notes/a/`);
  await page.evaluate('window.sameDocument = true');
  write(root, { 'a.md': 'After. [[b]]' });
  await expect.poll(() => page.locator('article').textContent()).toContain('After.');
  write(root, { 'b.md': '' });
  await expect.poll(() => page.locator('article a').count()).toBe(1);
  expect(await page.evaluate('window.sameDocument')).toBe(true);
});

browserTest('a conversation shows turns and folded tools, and its markup stays text', async (page) => {
  const messages = [
    '<img src=x onerror="window.ran=1"> [[a]] #tag\n```',
    '**Answer**',
    { role: 'tool', tool: { name: 'Bash', input: 'ls' }, text: '<b>out</b>' },
  ];
  const { vault, note } = await imported({ 'a.json': chat('c', messages) }, { 'a.md': '' });
  await page.goto(`${(await serve(vault.root)).url}notes/${note.path.replace(/\.md$/, '')}/`);
  expect(await page.locator('.message h2 a').allTextContents()).toEqual(['User', 'Assistant']);
  expect(await page.locator('.from-user .prose').textContent()).toContain(
    '<img src=x onerror="window.ran=1"> [[a]] #tag',
  );
  expect(await page.locator('.from-assistant strong').textContent()).toBe('Answer');
  expect(await page.getByText('<b>out</b>').isVisible()).toBe(false);
  await page.locator('.fold summary').click();
  expect(await page.getByText('<b>out</b>').isVisible()).toBe(true);
});
