// Who is asking, how often, and whether they may.
import { randomBytes } from 'node:crypto';
import type { Context, MiddlewareHandler } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import type { Vault } from '../../core/vault/vault.js';
import { findToken, TOKEN_ROLES, type Token } from '../../features/governance/tokens/index.js';
import { refuse } from './guards.js';

export interface Guarded {
  Variables: { token: Token | undefined };
}

const WINDOW_MS = 60_000;
const SIGN_IN_SECONDS = 12 * 3600;
const MAX_SIGN_INS = 1000;

export class Access {
  private readonly counts = new Map<string, number>();
  /** A browser holds a random key, and not the token. */
  private readonly signIns = new Map<string, { secret: string; until: number }>();
  private window = { end: 0, allowed: 0 };

  /** With `isExposed`, others than this machine's users can reach the server. */
  constructor(
    private readonly vault: Vault,
    readonly isExposed: boolean,
  ) {}

  /** Finds the request's token. A cookie counts for a write only when the browser names the page that sent it. */
  identify: MiddlewareHandler<Guarded> = (context, next) => {
    const mayUseCookie = /^(?:GET|HEAD)$/.test(context.req.method) || context.req.header('origin') !== undefined;
    const signIn = mayUseCookie ? this.signIns.get(getCookie(context, this.cookieName(context)) ?? '') : undefined;
    const secret =
      /^Bearer +(\S{1,200})$/i.exec(context.req.header('authorization') ?? '')?.[1] ??
      (signIn && signIn.until > Date.now() ? signIn.secret : '');
    context.set('token', secret ? findToken(this.vault.root, secret) : undefined);
    return next();
  };

  /** Returns false when that is no token. */
  signIn(context: Context<Guarded>, secret: string): boolean {
    const token = findToken(this.vault.root, secret);
    const key = randomBytes(32).toString('hex');
    if (!token) return false;
    if (this.signIns.size >= MAX_SIGN_INS) this.signIns.clear();
    this.signIns.set(key, { secret, until: Date.now() + SIGN_IN_SECONDS * 1000 });
    setCookie(context, this.cookieName(context), key, {
      httpOnly: true,
      sameSite: 'Strict',
      secure: context.req.url.startsWith('https:'),
      maxAge: SIGN_IN_SECONDS,
      path: '/',
    });
    return true;
  }

  /** Each token, and all who have none, get so many requests a minute. */
  limited: MiddlewareHandler<Guarded> = async (context, next) => {
    if (performance.now() >= this.window.end) {
      this.counts.clear();
      this.window = { end: performance.now() + WINDOW_MS, allowed: this.vault.settings().serve.requests_per_minute };
    }
    const name = context.get('token')?.name ?? '';
    this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
    if ((this.counts.get(name) ?? 0) <= this.window.allowed) return next();
    context.header('Retry-After', String(Math.ceil((this.window.end - performance.now()) / 1000)));
    return refuse(context, 429, 'too-many-requests', `The limit is ${this.window.allowed} requests a minute.`);
  };

  /** `local` is for reading, which on loopback needs no token. A token that is sent must be good all the same. */
  requires(role: Token['role'] | 'local', { wholeVault = false } = {}): MiddlewareHandler<Guarded> {
    return async (context, next) => {
      const token = context.get('token');
      if (!token && role === 'local' && !this.isExposed && !context.req.header('authorization')) return next();
      if (!token) {
        context.header('WWW-Authenticate', 'Bearer realm="cairn"');
        return refuse(
          context,
          401,
          'unauthorized',
          'Send a token as "Authorization: Bearer TOKEN". `cairn token new NAME` makes one.',
        );
      }
      if (role !== 'local' && TOKEN_ROLES.indexOf(token.role) < TOKEN_ROLES.indexOf(role))
        return refuse(context, 403, 'forbidden', `This needs a token of the role ${role}.`);
      return wholeVault && token.room !== undefined
        ? refuse(context, 403, 'forbidden', `This token opens only the room ${token.room}.`)
        : next();
    };
  }

  /** Cookies are shared between the ports of a host. */
  private cookieName(context: Context): string {
    return `cairn-${new URL(context.req.url).port}`;
  }
}
