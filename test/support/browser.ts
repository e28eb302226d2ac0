import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { getMimeType } from 'hono/utils/mime';
import { afterAll, onTestFinished, test } from 'vitest';
import { findChromium, launchChromium } from './chromium.mjs';

let browser: ReturnType<typeof launchChromium> | undefined;

async function closeBrowser() {
  const open = browser;
  browser = undefined;
  await (await open)?.close();
}

/** A test that is given a browser page. Without Chromium it is skipped, and the run ends by saying so. */
export function browserTest(name, body) {
  afterAll(closeBrowser);
  test.runIf(findChromium())(name, async () => {
    browser ??= launchChromium();
    const page = await (await browser).newPage();
    onTestFinished(() => page.close());
    await body(page);
  });
}

/** Serves a folder under `base`, as a plain static host would. */
export async function staticHost(folder, base) {
  const server = http.createServer((request, response) => {
    const wanted = decodeURIComponent(new URL(request.url, 'http://host').pathname).replace(/\/$/, '/index.html');
    const file = path.join(folder, wanted.slice(base.length));
    if (!wanted.startsWith(base) || !fs.existsSync(file)) return response.writeHead(404).end();
    response
      .writeHead(200, { 'content-type': getMimeType(file) ?? 'application/octet-stream' })
      .end(fs.readFileSync(file));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}${base}`;
}
