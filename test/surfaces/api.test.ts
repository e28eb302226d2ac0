import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { expect, test } from 'vitest';
import { loadCertificate } from '../../tooling/surfaces/http/tls.js';
import { browserTest } from '../support/browser.js';
import { travelTo } from '../support/clock.js';
import { exists, folderWith } from '../support/files.js';
import { certificate } from '../support/loopback.js';
import { cairn, serve } from '../support/processes.js';

const FILES = {
  'cairn.yaml': 'format: 1\n',
  'policy.yaml': 'permissions:\n  ask: [{path: decisions}]\n  deny: [{path: contacts}]\n',
  'knowledge/Coast line.md': 'The lighthouse is orange.',
};

async function served(...flags) {
  const root = folderWith(FILES);
  const tokens = Object.fromEntries(
    ['reader', 'agent', 'admin'].map((role) => [
      role,
      cairn(root, ['token', 'new', role, '--role', role, '--json']).json.token,
    ]),
  );
  const server = await serve(root, ...flags);
  const call = async (line, role, body, headers) => {
    const [method, path] = line.split(' ');
    const response = await fetch(`${server.url}api/v1${path}`, {
      method,
      body: typeof body === 'object' ? JSON.stringify(body) : body,
      headers: { ...headers, ...(role && { authorization: `Bearer ${tokens[role] ?? role}` }) },
    });
    return { ...(await response.json()), http: response.status };
  };
  return { ...server, root, tokens, call };
}

test('notes, search, context and capture', async () => {
  const { call, root, url } = await served();
  expect((await call('GET /search?q=lighthouse&limit=1')).results[0].path).toBe('knowledge/Coast line.md');
  expect((await call('GET /notes/knowledge/Coast%20line.md')).body).toContain('orange');
  expect((await call('GET /context?query=lighthouse')).text).toContain('orange');
  const messages = [{ role: 'user', text: 'Where is the harbour?' }];
  const statuses = [
    [401, 'PUT /notes/a.md', undefined, { body: 'a' }],
    [401, 'GET /notes', 'wrong'],
    [403, 'PUT /notes/a.md', 'reader', { body: 'a' }],
    [403, 'PUT /notes/a.md', 'agent', { body: 'a' }, { origin: 'https://example.com' }],
    [403, 'PUT /notes/contacts/a.md', 'admin', { body: 'a' }],
    [400, 'PUT /notes/a.md', 'agent', '{"body":'],
    [400, 'GET /search?q=a&limit=many'],
    [400, 'PUT /notes/..%2Fa.md', 'agent', { body: 'a' }],
    [404, 'GET /notes/gone.md'],
    [404, 'GET /nothing'],
    [200, 'PUT /notes/a.md', 'agent', { body: 'a' }],
    [409, 'PUT /notes/a.md', 'agent', { body: 'b', version: 'stale' }],
    [200, 'POST /conversations', 'agent', { messages }],
  ];
  for (const [status, ...request] of statuses) expect.soft((await call(...request)).http, request[0]).toBe(status);
  expect((await call('GET /notes?type=conversation')).notes).toHaveLength(1);
  cairn(root, ['token', 'revoke', 'agent']);
  expect((await call('POST /facts', 'agent', { text: 'I keep bees' })).http).toBe(401);

  const { paths } = await call('GET /openapi.json');
  expect(paths['/api/v1/search'].get.parameters).toContainEqual(
    expect.objectContaining({ name: 'query', required: true }),
  );
  expect(await (await fetch(`${url}metrics`)).text()).toMatch(/cairn_notes 3\n.*_count\{area="api",status="404"\} 2/s);
});

test('approvals', async () => {
  const { call } = await served();
  const write = () => call('PUT /notes/decisions/a.md', 'agent', { body: 'a' });
  const { http: status, approval: id } = await write();
  expect(status).toBe(409);
  expect(await call('GET /approvals', 'reader')).toMatchObject({
    count: 1,
    rows: [{ id, requested_by: 'token agent' }],
  });
  const decide = async (role, state, which = id) =>
    (await call(`POST /approvals/${which}/decide`, role, { status: state })).http;
  expect(await decide(undefined, 'approved')).toBe(401);
  expect(await decide('agent', 'approved')).toBe(403);
  expect(await decide('admin', 'maybe')).toBe(400);
  expect(await decide('admin', 'approved', 'none')).toBe(404);
  expect(await decide('admin', 'approved')).toBe(200);
  expect(await decide('admin', 'denied')).toBe(409);
  expect((await write()).status).toBe('created');
});

test('once others can reach it, every read needs a token', async () => {
  const { url, tokens } = await served('--allow-host', 'notes.example');
  for (const path of ['', 'metrics', 'api/v1/notes', 'notes/knowledge/Coast%20line/', 'approvals/']) {
    expect((await fetch(url + path)).status, path).toBe(401);
    expect((await fetch(url + path, { headers: { authorization: `Bearer ${tokens.reader}` } })).status, path).not.toBe(
      401,
    );
  }
});

browserTest('a request is approved on the site, after signing in', async (page) => {
  const { call, url, tokens, root } = await served();
  const write = () => call('PUT /notes/decisions/a.md', 'agent', { body: '<img src=x onerror=alert(1)>' });
  await write();
  await page.goto(`${url}approvals/`);
  expect(await page.textContent('.request pre')).toContain('<img src=x');
  await page.click('[value=Approve]');
  await page.fill('[name=token]', tokens.admin);
  await page.click('[value="Sign in"]');
  await page.click('[value=Approve]');
  await page.getByText('Nothing waits for you.').waitFor();
  await write();
  expect(exists(root, 'decisions/a.md')).toBe(true);
});

test('a certificate may be five minutes off, and must fit its key', () => {
  const [files, now] = [certificate(), Date.now()];
  expect(() => loadCertificate({ ...files, key: certificate().key })).toThrow('cannot be used');
  travelTo(now - 4 * 60_000);
  expect(loadCertificate(files).description).toContain('SHA-256');
  travelTo(now - 6 * 60_000);
  expect(() => loadCertificate(files)).toThrow('not valid before');
  travelTo(now + (24 * 60 + 6) * 60_000);
  expect(() => loadCertificate(files)).toThrow('expired');
});

test('a new certificate is taken without dropping a connection, and a bad one is not', async () => {
  const [files, next] = [certificate(), certificate()];
  const ca = [files, next].map(({ cert }) => fs.readFileSync(cert));
  const [before, after] = ca.map((pem) => new X509Certificate(pem).fingerprint256);
  const { url, output } = await serve(folderWith(FILES), '--cert', files.cert, '--key', files.key);
  const get = async (path) => (await once(https.get(url + path, { ca, agent: new https.Agent() }), 'response'))[0];
  const fingerprint = async () => (await get('health')).socket.getPeerCertificate().fingerprint256;
  const open = await get('live');

  fs.writeFileSync(files.cert, 'broken');
  await expect.poll(() => output.stderr).toContain('The old one stays');
  expect(await fingerprint()).toBe(before);
  for (const name of ['cert', 'key']) fs.copyFileSync(next[name], files[name]);
  await expect.poll(() => output.stderr).toContain(after);
  expect(await fingerprint()).toBe(after);
  expect(open.socket.destroyed).toBe(false);
});

test('a second server names the first, which finishes its requests before it stops', async () => {
  const { root, url, child, finished, tokens } = await served();
  expect(cairn(root, ['serve', '--port', '0']).stderr).toContain(`process ${child.pid} at ${url}`);
  const headers = { authorization: `Bearer ${tokens.agent}`, expect: '100-continue' };
  const request = http.request(`${url}api/v1/notes/late.md`, { method: 'PUT', headers });
  request.flushHeaders();
  await once(request, 'continue');
  child.kill('SIGTERM');
  await expect.poll(() => fetch(`${url}health`).catch(() => 'closed')).toBe('closed');
  const [response] = await once(request.end('{"body": "late"}'), 'response');
  expect(response.resume().statusCode).toBe(200);
  expect((await finished).status).toBe(0);
});
