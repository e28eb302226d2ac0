import { AxeBuilder } from '@axe-core/playwright';
import { expect } from 'vitest';
import { browserTest, staticHost } from '../support/browser.js';
import { folderWith } from '../support/files.js';
import { fullVault } from '../support/full-vault.js';
import { serve } from '../support/processes.js';

async function built(options, more) {
  const { vault, chatUrl } = await fullVault(more);
  const { out } = await vault.buildSite({ out: folderWith(), base: '/sub/', ...options });
  return { root: vault.root, chatUrl, out };
}

let usualSite: Awaited<ReturnType<typeof built>> | undefined;

/** Without a site it hosts the usual one, which tests only read, so it is built once. */
async function hosted(site) {
  if (!site) usualSite ??= await built();
  const { root, chatUrl, out } = site ?? usualSite;
  return { root, chatUrl, url: await staticHost(out, '/sub/') };
}

browserTest('a crawl meets no broken link, in a full build, a public one, and under serve', async (page) => {
  const many = Object.fromEntries(Array.from({ length: 110 }, (_, n) => [`many/${n}.md`, '[[Ada]] #many']));
  const full = await hosted(await built({}, many));
  for (const start of [full.url, (await hosted(await built({ public: true }))).url, (await serve(full.root)).url]) {
    await page.goto(start);
    const crawled = await page.evaluate(async () => {
      const [queue, broken] = [new Set([location.href]), []];
      for (const url of queue) {
        const response = await fetch(url);
        const found = new DOMParser().parseFromString(await response.text(), 'text/html');
        if (!response.ok) broken.push(url);
        for (const link of url.endsWith('/') ? found.querySelectorAll('[href], [src]') : []) {
          const target = new URL(link.getAttribute('href') ?? link.getAttribute('src'), url);
          if (target.href.startsWith(`${url}#`) && !found.getElementById(decodeURIComponent(target.hash.slice(1))))
            broken.push(target.href);
          queue.add(target.origin + target.pathname);
        }
      }
      return { size: queue.size, broken };
    });
    expect(crawled.broken).toEqual([]);
    expect(crawled.size).toBeGreaterThan(15);
  }
});

for (const colorScheme of ['light', 'dark']) {
  browserTest(
    `axe finds nothing serious in the ${colorScheme} theme, and no page is wider than a phone`,
    async (page) => {
      const { url, chatUrl } = await hosted();
      await page.emulateMedia({ colorScheme });
      for (const path of [
        '',
        'notes/Guide/',
        chatUrl,
        'sessions/',
        'days/2026-01/',
        'rooms/house/',
        'graph/',
        'analytics/',
        'health/',
      ]) {
        await page.setViewportSize({ width: 1280, height: 800 });
        await page.goto(url + path);
        await page.locator('details').evaluateAll((folds) => folds.map((fold) => fold.setAttribute('open', '')));
        if (path === 'health/') {
          await page.keyboard.type('/boiler');
          await page.locator('dialog mark').first().waitFor();
        }
        // Every rule runs, but axe need not describe each element that passed.
        const axe = new AxeBuilder({ page }).options({ resultTypes: ['violations'] });
        const { violations } = await axe.setLegacyMode().analyze();
        expect(
          violations
            .filter(({ impact }) => /serious|critical/.test(impact))
            .map(({ id, nodes }) => `${id} ${nodes[0].html}`),
          path,
        ).toEqual([]);
        await page.setViewportSize({ width: 360, height: 700 });
        expect(await page.evaluate('document.documentElement.scrollWidth'), path).toBe(360);
      }
    },
  );
}

browserTest('search mends a typo, marks the match, and filters by type and room', async (page) => {
  await page.goto((await hosted()).url);
  await page.keyboard.press('Control+k');
  await page.keyboard.type('obiler');
  const count = () => page.locator('dialog li').count();
  await expect.poll(() => page.locator('dialog mark').allTextContents()).toEqual(['boiler', 'boiler', 'boiler']);
  await page.getByLabel('Room').selectOption('house');
  await expect.poll(count).toBe(1);
  await page.getByLabel('Type').selectOption('fact');
  await expect.poll(count).toBe(0);
});

browserTest('a link shows a preview, the theme is kept, and only a page with a diagram loads Mermaid', async (page) => {
  const { url } = await hosted();
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(`${url}notes/Guide/`);
  await page.locator('article a').first().hover();
  await expect.poll(() => page.locator('.preview').allTextContents()).toEqual(['AdaA plumber.']);
  expect(requests.filter((request) => request.includes('mermaid'))).toEqual([]);
  await page.getByLabel('Switch between').click();
  await page.goto(`${url}notes/Flow/`);
  await page.locator('.diagram svg').waitFor();
  expect(await page.evaluate('getComputedStyle(document.documentElement).colorScheme')).toBe('dark');
  expect(requests.filter((request) => !request.startsWith(url))).toEqual([]);
});

browserTest("the session browser's filters combine", async (page) => {
  await page.goto(`${(await hosted()).url}sessions/`);
  await page.locator('aside a').first().click();
  await expect.poll(() => page.locator('.widget p').textContent()).toBe('1 of 1');
  await page.getByLabel('Filter sessions').fill('radiator');
  await expect.poll(() => page.locator('main .cards li').count()).toBe(0);
});
