import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { getMimeType } from 'hono/utils/mime';
import { launchChromium } from '../support/chromium.mjs';
import { buildWithStarlight } from './starlight.mjs';
import { median, report } from './workbench.mjs';

/** The targets are set for two vaults, of 2 MB and of 65 MB. */
const SMALL_MB = 5;

export default async function site(bench) {
  const [vault, out] = [bench.vault(), bench.folder('site')];
  const notes = fs
    .readdirSync(vault, { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .sort()
    .map((name) => path.join(vault, name));
  const megabytes = notes.reduce((sum, file) => sum + fs.statSync(file).size, 0) / 1e6;
  const isSmall = megabytes < SMALL_MB;
  const build = bench.cairn(vault, 'site', 'build', '--out', out);
  const cold = bench.timeAndMemory(build);
  const peer = isSmall && bench.options.peer ? buildWithStarlight(bench, notes) : undefined;
  report('Site, cold, with the first index', cold.ms, 'ms', {
    baseline: peer?.ms,
    of: 'Starlight 0.37',
    limit: isSmall ? 8000 : undefined,
  });
  report('  for each MB of Markdown', cold.ms / megabytes, 'ms');
  report('  peak memory', cold.megabytes, 'MB', {
    baseline: peer?.megabytes,
    of: 'Starlight 0.37',
    limit: isSmall ? 600 : 2000,
  });
  const edited = notes[notes.length >> 1];
  const [again] = bench.race(isSmall ? 5 : 1, () => {
    fs.appendFileSync(edited, '\nOne more line.\n');
    return bench.time(build);
  });
  report('Site, after one edit', again, 'ms', { limit: isSmall ? 1500 : undefined });
  const assets = ['site.css', 'site.js', 'theme.js'].map(
    (name) => gzipSync(fs.readFileSync(path.join(out, 'assets', name))).length,
  );
  report("A note's script and style, gzipped", assets.reduce((a, b) => a + b) / 1000, 'KB', { limit: 25 });

  const browser = await launchChromium();
  try {
    await searchWeight(browser, out, bench.options.queries, isSmall ? 250 : 1000);
    await editOnScreen(browser, bench, vault, edited);
  } finally {
    await browser.close();
  }
}

/** All that a query loads while it is typed, its excerpts too, from a host that compresses. */
async function searchWeight(browser, out, queries, limit) {
  let sent = 0;
  const server = http.createServer((request, response) => {
    const file = path.join(
      out,
      decodeURIComponent(new URL(request.url, 'http://host').pathname).replace(/\/$/, '/index.html'),
    );
    const body = gzipSync(fs.readFileSync(file));
    sent += body.length;
    response.writeHead(200, { 'content-type': getMimeType(file), 'content-encoding': 'gzip' }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  for (const query of queries) {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    sent = 0;
    await page.keyboard.press('/');
    await page.keyboard.type(query, { delay: 100 });
    await page.waitForTimeout(2000);
    report(`Site search: ${query.slice(0, 24)}`, sent / 1000, 'KB', { limit });
    await page.close();
  }
  server.close().closeAllConnections();
}

async function editOnScreen(browser, bench, vault, file) {
  const [command, ...args] = bench.cairn(vault, 'serve', '--port', '0', '--json');
  const server = spawn(command, args, { env: bench.env, stdio: ['ignore', 'pipe', 'ignore'] });
  try {
    const { url } = JSON.parse(await once(server.stdout, 'data'));
    const page = await browser.newPage();
    await page.goto(`${url}notes/${path.relative(vault, file).slice(0, -3)}/`);
    const delays = [];
    for (let save = 0; save < 15; save++) {
      await page.waitForTimeout(200);
      const started = performance.now();
      fs.appendFileSync(file, `\nsaved${save}word\n`);
      await page.waitForFunction(
        (word) => document.querySelector('article').textContent.includes(word),
        `saved${save}word`,
      );
      delays.push(performance.now() - started);
    }
    report('Saved until on screen, median of 15', median(delays), 'ms', { limit: 500 });
  } finally {
    server.kill();
    await once(server, 'close');
  }
}
