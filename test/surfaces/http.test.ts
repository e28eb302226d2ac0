import fs from 'node:fs';
import http from 'node:http';
import { expect, test } from 'vitest';
import { folderWith } from '../support/files.js';
import { cairn, serve } from '../support/processes.js';

/** Unlike fetch, this sends the path and the Host header as they are. */
const statusOf = (port, path, headers) =>
  new Promise((resolve) =>
    http.get({ host: '127.0.0.1', port, path, headers }, (response) => resolve(response.resume().statusCode)),
  );

test('serve answers, names a busy port, and stops cleanly', async () => {
  const root = folderWith({ 'a.md': 'text' });
  const { url, port, child, finished } = await serve(root);
  expect(await (await fetch(`${url}health`)).json()).toMatchObject({ status: 'ok' });
  expect(cairn(root, ['--vault', '.', 'serve', '--port', String(port), '--json']).json.error.code).toBe('port-in-use');
  child.kill('SIGINT');
  expect(await finished).toMatchObject({ status: 0, stderr: '' });
});

test('only files of the vault are served, only to this machine, and attachments cannot run', async () => {
  const outside = folderWith({ 'secret.txt': 'secret' });
  const root = folderWith({
    'a.html': '<script></script>',
    '.env': '',
    '.gitignore': 'ignored.txt',
    'ignored.txt': '',
  });
  fs.symlinkSync(`${outside}/secret.txt`, `${root}/link.txt`);
  const { url, port } = await serve(root);
  expect((await fetch(`${url}files/a.html`)).headers.get('content-security-policy')).toContain('sandbox');
  const paths = [
    '/files/.env',
    '/files/ignored.txt',
    '/files/link.txt',
    '/files/..%2F..%2Fa',
    '/assets/..%2F..%2Fbuild-id',
    '/notes/%E0%A4%A',
    '/files/a%00',
    '/search/terms-u-ffffffff.json',
  ];
  for (const path of paths) expect(await statusOf(port, path), path).toBe(404);
  expect(await statusOf(port, '/', { host: 'rebound.example' })).toBe(403);
});
