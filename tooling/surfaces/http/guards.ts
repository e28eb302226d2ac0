// What a request must pass before it is served.
import type { Context, MiddlewareHandler } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { Vault } from '../../core/vault/vault.js';
import { findToken, type Token } from '../../features/tokens/index.js';

export interface Guarded {
  Variables: { token: Token };
}

const MAX_BODY_BYTES = 4 * 1024 * 1024;
const WINDOW_MS = 60_000;

export function refuse(context: Context, status: ContentfulStatusCode, code: string, message: string): Response {
  return context.json({ error: { code, message } }, status);
}

/** A browser names the page that sends a request. Only this server's own pages may. */
export const sameOrigin: MiddlewareHandler = async (context, next) => {
  const origin = context.req.header('origin');
  if (origin === undefined || origin.replace(/^https?:\/\//, '') === context.req.header('host')) return next();
  return refuse(context, 403, 'forbidden', 'Requests from other sites are refused.');
};

export const limitedBody = bodyLimit({
  maxSize: MAX_BODY_BYTES,
  onError: (context) => refuse(context, 413, 'too-large', `A request may hold ${MAX_BODY_BYTES / 2 ** 20} MB at most.`),
});

/** Lets through a request with a valid token. Each token, and all who have none, get so many requests a minute. */
export function withToken(vault: Vault): MiddlewareHandler<Guarded> {
  const counts = new Map<string, number>();
  let [windowEnd, perMinute] = [0, 0];
  return async (context, next) => {
    const secret = /^Bearer +(\S{1,200})$/i.exec(context.req.header('authorization') ?? '')?.[1];
    const token = secret ? findToken(vault.root, secret) : undefined;
    if (performance.now() >= windowEnd) {
      counts.clear();
      [windowEnd, perMinute] = [performance.now() + WINDOW_MS, vault.settings().serve.requests_per_minute];
    }
    const count = (counts.get(token?.name ?? '') ?? 0) + 1;
    counts.set(token?.name ?? '', count);
    if (count > perMinute) {
      context.header('Retry-After', String(Math.ceil((windowEnd - performance.now()) / 1000)));
      return refuse(context, 429, 'too-many-requests', `The limit is ${perMinute} requests a minute.`);
    }
    if (!token) {
      context.header('WWW-Authenticate', 'Bearer realm="cairn"');
      return refuse(
        context,
        401,
        'unauthorized',
        'Send a token as "Authorization: Bearer TOKEN". `cairn token new NAME` makes one.',
      );
    }
    context.set('token', token);
    return next();
  };
}
