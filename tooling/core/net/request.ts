// The HTTP client. The AI SDK alone uses `fetch`, which it needs for streaming.
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { isIP } from 'node:net';

export interface HttpRequest {
  method?: string;
  headers?: Record<string, string>;
  body?: Buffer | string;
  signal?: AbortSignal;
  /** No more of the answer is read. */
  maxBytes: number;
  /** Connect to these, which the caller has checked, so that a second look-up cannot give others. */
  addresses?: readonly string[];
}

export interface HttpResponse {
  status: number;
  ok: boolean;
  headers: http.IncomingHttpHeaders;
  body: Buffer;
  /** The answer was longer than `maxBytes`. */
  isCut: boolean;
}

function lookupAmong(addresses: readonly string[]): http.RequestOptions['lookup'] {
  const all = addresses.map((address) => ({ address, family: isIP(address) }));
  return (_host, wanted, done) => (wanted.all ? done(null, all) : done(null, all[0]?.address ?? '', all[0]?.family));
}

/** Follows no redirect, which would lead to a host that nobody has judged. */
export async function request(
  address: string | URL,
  { method, headers, body, signal, maxBytes, addresses }: HttpRequest,
): Promise<HttpResponse> {
  const url = new URL(address);
  const sent = (url.protocol === 'https:' ? https : http).request(url, {
    method,
    signal,
    headers: { 'user-agent': 'cairn', ...headers },
    agent: false,
    lookup: addresses && lookupAmong(addresses),
  });
  // A failure after the answer has begun is thrown by the loop below.
  sent.on('error', () => {});
  const [response] = (await once(sent.end(body), 'response')) as [http.IncomingMessage];
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > maxBytes) break;
  }
  const status = response.statusCode ?? 0;
  return {
    status,
    ok: status >= 200 && status < 300,
    headers: response.headers,
    body: Buffer.concat(chunks, Math.min(size, maxBytes)),
    isCut: size > maxBytes,
  };
}

/** Whether the same request could succeed later. */
export const isWorthRetrying = (status: number): boolean => status >= 500 || status === 429 || status === 408;
