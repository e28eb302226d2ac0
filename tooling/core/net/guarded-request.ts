// Requests to addresses that someone else chose.

import dns from 'node:dns/promises';
import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { CairnError, codeOf, messageOf } from '../errors.js';
import { type HttpRequest, type HttpResponse, request } from './request.js';

export interface Guard {
  /** Hosts that the person lets be private, each as `name` or `name:port`. */
  allowedHosts: readonly string[];
  resolve?: (host: string) => Promise<string[]>;
}

export interface GuardedResponse extends HttpResponse {
  /** After redirects. */
  url: string;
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

/** Each redirect is checked like the first address. */
export async function guardedRequest(
  address: string,
  guard: Guard,
  wanted: Omit<HttpRequest, 'signal' | 'addresses'>,
): Promise<GuardedResponse> {
  if (!URL.canParse(address)) throw new CairnError('usage', `${address} is not a URL.`);
  let url = new URL(address);
  try {
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const addresses = await addressesOf(url, guard);
      const response = await request(url, { ...wanted, addresses, signal: AbortSignal.timeout(TIME_LIMIT_MS) });
      if (response.isCut)
        throw new CairnError(
          'invalid',
          `${url.host} sent more than ${Math.round(wanted.maxBytes / 1024)} KB, which is the limit.`,
        );
      if (![301, 302, 303, 307, 308].includes(response.status) || !response.headers.location)
        return { ...response, url: url.href };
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
