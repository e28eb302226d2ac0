// Requests to addresses that someone else chose.
import dns from 'node:dns/promises';
import http from 'node:http';
import https from 'node:https';
import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { CairnError, codeOf, messageOf } from '../errors.js';

export interface Guard {
  /** Hosts that the person lets be private, each as `name` or `name:port`. */
  allowedHosts: readonly string[];
  resolve?: (host: string) => Promise<string[]>;
}

export interface GuardedRequest {
  method?: string;
  headers?: Record<string, string>;
  body?: Buffer;
  maxBytes: number;
}

export interface GuardedResponse {
  /** After redirects. */
  url: string;
  status: number;
  headers: http.IncomingHttpHeaders;
  body: Buffer;
}

const MAX_REDIRECTS = 5;
const TIME_LIMIT_MS = 120_000;

export function isPublicAddress(address: string): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.process(address);
  // All public IPv6 addresses lie in 2000::/3. Others may stand for an IPv4 address.
  return (
    parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || /^[23][\da-f]{3}:/.test(parsed.toNormalizedString()))
  );
}

async function addressesOf(url: URL, { allowedHosts, resolve }: Guard): Promise<string[]> {
  if (!/^https?:$/.test(url.protocol)) throw new CairnError('usage', `${url.protocol} is not http or https.`);
  if (url.username || url.password)
    throw new CairnError('usage', `The address of ${url.host} holds a login, which would be recorded. Leave it out.`);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const lookUp =
    resolve ??
    (async (name): Promise<string[]> => (await dns.lookup(name, { all: true })).map(({ address }) => address));
  const addresses = isIP(host) ? [host] : await lookUp(host);
  const isAllowed = allowedHosts.some((allowed) => [url.host, url.hostname].includes(allowed.toLowerCase()));
  const hidden = isAllowed ? undefined : addresses.find((address) => !isPublicAddress(address));
  if (hidden === undefined) return addresses;
  throw new CairnError(
    'private-address',
    `${url.host} is at ${hidden}, which is not a public address. If you trust it, pass --allow-host ${url.host}.`,
  );
}

/** The connection goes to the addresses that were checked, so that a second look-up cannot give others. */
function send(
  url: URL,
  addresses: string[],
  { method, headers, body, maxBytes }: GuardedRequest,
): Promise<GuardedResponse> {
  const all = addresses.map((address) => ({ address, family: isIP(address) }));
  const options: https.RequestOptions = {
    method,
    headers: { 'user-agent': 'cairn', ...headers },
    agent: false,
    signal: AbortSignal.timeout(TIME_LIMIT_MS),
    lookup: (_host, wanted, done) => (wanted.all ? done(null, all) : done(null, all[0]?.address ?? '', all[0]?.family)),
  };
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? https : http).request(url, options, (response) => {
      const chunks: Buffer[] = [];
      let size = 0;
      response.on('error', reject).on('data', (chunk: Buffer) => {
        size += chunk.length;
        if (size <= maxBytes) chunks.push(chunk);
        else
          response.destroy(
            new CairnError(
              'invalid',
              `${url.host} sent more than ${Math.round(maxBytes / 1024)} KB, which is the limit.`,
            ),
          );
      });
      response.on('end', () =>
        resolve({
          url: url.href,
          status: response.statusCode ?? 0,
          headers: response.headers,
          body: Buffer.concat(chunks),
        }),
      );
    });
    request.on('error', reject).end(body);
  });
}

/** Each redirect is checked like the first address. */
export async function guardedRequest(address: string, guard: Guard, request: GuardedRequest): Promise<GuardedResponse> {
  if (!URL.canParse(address)) throw new CairnError('usage', `${address} is not a URL.`);
  let url = new URL(address);
  try {
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await send(url, await addressesOf(url, guard), request);
      if (![301, 302, 303, 307, 308].includes(response.status) || !response.headers.location) return response;
      const next = new URL(response.headers.location, url);
      if (url.protocol === 'https:' && next.protocol !== 'https:')
        throw new Error('it redirects to an address without TLS');
      url = next;
    }
    throw new Error(`it redirects more than ${MAX_REDIRECTS} times`);
  } catch (error) {
    if (error instanceof CairnError) throw error;
    throw new CairnError('offline', `${url.host} could not be fetched from (${codeOf(error) ?? messageOf(error)}).`);
  }
}
