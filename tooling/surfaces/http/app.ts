import { type Context, Hono } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { type ErrorCode, toCairnError } from '../../core/errors.js';
import { packageVersion } from '../../core/package.js';
import type { Vault } from '../../core/vault/vault.js';
import { decideApproval } from '../../features/governance/approvals/index.js';
import type { Token } from '../../features/governance/tokens/index.js';
import type { Site } from '../../features/site/index.js';
import { answerOverHttp } from '../mcp/index.js';
import { parseToolsets } from '../mcp/toolset-names.js';
import { runUntyped } from '../operations/run.js';
import { Access, type Guarded } from './access.js';
import { api, connectionOf } from './api/index.js';
import { knownHost, limitedBody, sameOrigin } from './guards.js';
import type { LiveUpdates } from './live-updates.js';
import { metricsOf } from './metrics.js';
import { siteResponse } from './site-response.js';

export interface Parts {
  site: Site;
  updates: LiveUpdates;
  ready: Promise<void>;
  /** The names that it goes by, when others can reach it. */
  names: string[] | null;
  onError: (error: unknown) => void;
}

const STATUSES: [ContentfulStatusCode, ErrorCode[]][] = [
  [400, ['usage', 'invalid', 'ambiguous', 'outside-vault']],
  [403, ['denied', 'blocked']],
  [404, ['not-found']],
  [409, ['already-decided', 'needs-approval', 'changed', 'exists', 'conflict']],
  [429, ['rate-limited']],
];

const HEADERS = {
  'X-Content-Type-Options': 'nosniff',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'Cache-Control': 'no-cache',
};

/** What only the person may decide needs a token that opens everything. */
const isPersons = (token: Token | undefined): token is Token => token?.role === 'admin' && token.room === undefined;

export function createApp(vault: Vault, { site, updates, ready, names, onError }: Parts): Hono<Guarded> {
  const app = new Hono<Guarded>();
  const access = new Access(vault, names !== null);
  const metrics = metricsOf(vault, onError);
  const readsAll = access.requires('local', { wholeVault: true });
  const askToSignIn = async (context: Context, next: string): Promise<Response> =>
    siteResponse(context, await site.signInPage(next), 401);

  app.use(metrics.measure, knownHost(names), sameOrigin, async (context, next) => {
    for (const [name, value] of Object.entries(HEADERS)) context.header(name, value);
    await ready;
    return next();
  });
  app.get('/health', (context) => context.json({ status: 'ok', version: packageVersion() }));
  app.use(access.identify);
  app.use('/mcp', access.limited, access.requires('reader'), limitedBody);
  app.post('/mcp', (context) =>
    answerOverHttp(context.req.raw, {
      ...connectionOf(vault, context),
      toolsets: parseToolsets(context.req.query('toolsets') ?? ''),
    }),
  );
  app.all('/mcp', (context) => context.body(null, 405, { Allow: 'POST' }));
  app.use('/api/*', access.limited, limitedBody);
  app.route('/api/v1', api(vault, access));
  app.get('/metrics', readsAll, async (context) =>
    context.text(await metrics.registry.metrics(), 200, { 'Content-Type': metrics.registry.contentType }),
  );

  app.post('/sign-in', access.limited, limitedBody, async (context) => {
    const { token, next } = await context.req.parseBody();
    const path = /^\/(?![/\\])[!-~]*$/.test(String(next)) ? String(next) : '/';
    return access.signIn(context, String(token).trim()) ? context.redirect(path, 303) : askToSignIn(context, path);
  });
  app.post('/approvals/:id', access.limited, limitedBody, async (context) => {
    const token = context.get('token');
    if (!isPersons(token)) return askToSignIn(context, '/approvals/');
    const state = (await context.req.parseBody()).choice === 'Approve' ? 'approved' : 'denied';
    await decideApproval(vault, { id: context.req.param('id'), state, by: `token ${token.name}` });
    return context.redirect('/approvals/', 303);
  });
  app.post('/review/:id', access.limited, limitedBody, async (context) => {
    if (!isPersons(context.get('token'))) return askToSignIn(context, '/review/');
    const { choice, text } = await context.req.parseBody();
    await runUntyped(vault, 'settleCandidate', { id: context.req.param('id'), action: choice, text });
    return context.redirect('/review/', 303);
  });

  // The page that asks for a token needs its style, which holds nothing of the vault.
  app.get('*', async (context, next) => {
    const { pathname } = new URL(context.req.url);
    const asset = site.asset(pathname);
    if (asset) return siteResponse(context, asset);
    return access.isExposed && !context.get('token') && context.req.header('accept')?.includes('text/html')
      ? askToSignIn(context, pathname)
      : readsAll(context, next);
  });
  app.get('/live', (context) => updates.stream(context));
  app.get('*', async (context) => siteResponse(context, await site.get(new URL(context.req.url).pathname)));
  app.onError((error, context) => {
    const { code, message, data } = toCairnError(error);
    const status = STATUSES.find(([, codes]) => codes.includes(code))?.[0] ?? 500;
    if (status === 500) onError(error);
    return context.json({ ...data, error: { code, message } }, status);
  });
  return app;
}
