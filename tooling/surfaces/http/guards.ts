// What a request must pass before it is served.
import { isIP } from 'node:net';
import os from 'node:os';
import type { Context, MiddlewareHandler } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import type { ContentfulStatusCode } from 'hono/utils/http-status';

const MAX_BODY_BYTES = 4 * 1024 * 1024;
const LOOPBACK = /^(?:127(?:\.\d+){3}|\[?::1\]?|(?:[\w-]+\.)*localhost)$/i;

export const isLoopback = (host: string): boolean => LOOPBACK.test(host);

export function refuse(context: Context, status: ContentfulStatusCode, code: string, message: string): Response {
  return context.json({ error: { code, message } }, status);
}

/** Any other name that leads here is a web page's attempt at DNS rebinding. `names` is null on loopback. */
export function knownHost(names: readonly string[] | null): MiddlewareHandler {
  const own = [...(names ?? []), os.hostname(), `${os.hostname()}.local`].map((name) => name.toLowerCase());
  return async (context, next) => {
    const host = (context.req.header('host') ?? '').toLowerCase().replace(/:\d+$/, '');
    if (isLoopback(host) || (names && (own.includes(host) || isIP(host.replace(/^\[|\]$/g, ''))))) return next();
    return refuse(
      context,
      403,
      'forbidden',
      'This server does not go by that name. `cairn serve --allow-host NAME` adds one.',
    );
  };
}

/** A browser names the page that sends a request. Only this server's own pages may. */
export const sameOrigin: MiddlewareHandler = async (context, next) => {
  const origin = context.req.header('origin');
  if (origin === undefined || origin.replace(/^https?:\/\//, '') === context.req.header('host')) return next();
  return refuse(context, 403, 'forbidden', 'Requests from other sites are refused.');
};

const withinLimit = bodyLimit({
  maxSize: MAX_BODY_BYTES,
  onError: (context) => refuse(context, 413, 'too-large', `A request may hold ${MAX_BODY_BYTES / 2 ** 20} MB at most.`),
});

export const limitedBody: MiddlewareHandler = (context, next) => {
  // To count a body of unknown length, Hono copies the request, and the Node adapter's stand-in cannot be copied.
  if (!/^(?:GET|HEAD)$/.test(context.req.method) && !context.req.header('content-length')) {
    const { url, method, headers, body } = context.req.raw;
    context.req.raw = new Request(url, { method, headers, body, duplex: 'half' } as RequestInit);
  }
  return withinLimit(context, next);
};
