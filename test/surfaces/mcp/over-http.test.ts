import http from 'node:http';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { expect, test } from 'vitest';
import { folderWith } from '../../support/files.js';
import { connected } from '../../support/mcp.js';
import { cairn, serve } from '../../support/processes.js';

const tokenFor = (root, ...args) => cairn(root, ['--vault', '.', 'token', 'new', ...args]).stdout.trim();
const PING = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'ping' });

const post = (port, headers, body = PING) =>
  new Promise((resolve) => {
    const all = { 'content-type': 'application/json', accept: 'application/json, text/event-stream', ...headers };
    http
      .request({ host: '127.0.0.1', port, path: '/mcp', method: 'POST', headers: all, agent: false }, (response) =>
        resolve(response.resume()),
      )
      .on('error', () => {})
      .end(body);
  });

test("a token's role decides what a client may do", async () => {
  const root = folderWith({ 'a.md': 'Kiwi' });
  const { url } = await serve(root);
  const clientWith = (token) =>
    connected(
      new StreamableHTTPClientTransport(new URL('mcp', url), {
        requestInit: { headers: { authorization: `Bearer ${token}` } },
      }),
    );
  const agent = await clientWith(tokenFor(root, 'editor'));
  const { path } = await agent.call('remember', { text: 'Kiwis are green' });
  const reader = await clientWith(tokenFor(root, 'viewer', '--role', 'reader'));
  expect(agent.names).toHaveLength(12);
  expect(reader.names).toHaveLength(5);
  expect((await reader.call('search', { query: 'green' })).results).toMatchObject([{ path }]);
  expect(await reader.refusal('read', { path: 'nothing' })).toMatch(/^not-found/);
});

test('a request needs a live token, the right host and origin, and a size and rate within the limits', async () => {
  const root = folderWith({ 'cairn.yaml': 'serve:\n  requests_per_minute: 5\n' });
  const { port } = await serve(root);
  const authorization = `Bearer ${tokenFor(root, 'one')}`;
  const status = async (headers, body) => (await post(port, headers, body)).statusCode;
  expect(await status({})).toBe(401);
  expect(await status({ authorization: 'Bearer wrong' })).toBe(401);
  expect(await status({ authorization, origin: `http://127.0.0.1:${port}` })).toBe(200);
  expect(await status({ authorization, origin: 'https://site.example' })).toBe(403);
  expect(await status({ authorization, origin: 'http://127.0.0.1:1' })).toBe(403);
  expect(await status({ authorization, host: 'rebound.example' })).toBe(403);
  expect(await status({ authorization, 'content-length': 5_000_000 }, 'x')).toBe(413);
  expect(await status({ authorization }, '{')).toBe(400);
  expect(await status({ authorization })).toBe(200);
  expect(await status({ authorization })).toBe(200);
  expect(await post(port, { authorization })).toMatchObject({
    statusCode: 429,
    headers: { 'retry-after': expect.stringMatching(/^\d+$/) },
  });

  const other = `Bearer ${tokenFor(root, 'two')}`;
  expect(await status({ authorization: other })).toBe(200);
  cairn(root, ['--vault', '.', 'token', 'revoke', 'two']);
  expect(await status({ authorization: other })).toBe(401);
});
