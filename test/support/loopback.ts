import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { folderWith } from './files.js';

/** Records what it is sent. `replies` of `[status, body, headers]` are used up first; after them it answers `usual`. */
export async function recorder(usual = [200, 'ok']) {
  const state = { requests: [], replies: [], usual, url: '', port: 0 };
  const server = http.createServer(async (request, response) => {
    const body = await text(request);
    state.requests.push({
      method: request.method,
      path: request.url,
      headers: request.headers,
      body,
      get json() {
        return JSON.parse(body);
      },
    });
    const [status, answer, headers] = state.replies.shift() ?? state.usual;
    response.writeHead(status, headers).end(answer);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  state.port = server.address().port;
  state.url = `http://127.0.0.1:${state.port}`;
  return state;
}

/** A self-signed certificate for loopback, valid for a day from now. */
export function certificate() {
  const folder = folderWith();
  const [cert, key] = [`${folder}/cert.pem`, `${folder}/key.pem`];
  const flags = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=localhost';
  const names = ['-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1'];
  execFileSync('openssl', [...flags.split(' '), ...names, '-out', cert, '-keyout', key], { stdio: 'pipe' });
  return { cert, key };
}
