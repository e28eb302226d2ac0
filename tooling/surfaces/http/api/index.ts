import { type Context, Hono } from 'hono';
import { CairnError } from '../../../core/errors.js';
import { fieldsOf } from '../../../core/guards.js';
import { isProperties } from '../../../core/note/properties.js';
import { parseJson } from '../../../core/text/json.js';
import { validate } from '../../../core/validate.js';
import type { Vault } from '../../../core/vault/vault.js';
import type { Connection } from '../../mcp/tool.js';
import type { Access, Guarded } from '../access.js';
import { refuse } from '../guards.js';
import { APPROVAL_ROUTES } from './approvals.js';
import { JOB_ROUTES } from './jobs.js';
import { NOTE_ROUTES } from './notes.js';
import { inputSchemaOf, openApi } from './openapi.js';
import { REVIEW_ROUTES } from './review.js';
import type { Route } from './route.js';
import { VAULT_ROUTES } from './vaults.js';

export const ROUTES: Route[] = [...NOTE_ROUTES, ...APPROVAL_ROUTES, ...REVIEW_ROUTES, ...JOB_ROUTES, ...VAULT_ROUTES];

export function connectionOf(vault: Vault, context: Context<Guarded>): Connection {
  const { name = '', role = 'reader', room } = context.get('token') ?? {};
  return {
    vault,
    room,
    id: `token ${name}`,
    caller: { name: `token ${name}` },
    isPerson: role === 'admin',
    readOnly: role === 'reader',
    toolsets: [],
    folder: undefined,
    seen: new Map(),
  };
}

/** A query has only text, so what the schema wants as a number or a truth value is read as JSON. `q` is short for `query`. */
function readerFor(route: Route): (context: Context) => Promise<object> {
  let types: ReturnType<typeof inputSchemaOf> | undefined;
  return async (context) => {
    if (route.method !== 'GET') {
      const body = parseJson((await context.req.text()) || '{}');
      if (isProperties(body)) return body;
      throw new CairnError('usage', 'The body must be a JSON object.');
    }
    types ??= inputSchemaOf(route);
    const typed = (name: string, text: string): unknown =>
      /^(?:integer|number|boolean)$/.test(String(fieldsOf(types?.properties[name]).type))
        ? (parseJson(text) ?? text)
        : text;
    return Object.fromEntries(
      Object.entries(context.req.query()).map(([name, text]) => [name === 'q' ? 'query' : name, typed(name, text)]),
    );
  };
}

export function api(vault: Vault, access: Access): Hono<Guarded> {
  const app = new Hono<Guarded>();
  app.get('/openapi.json', access.requires('local'), (context) => context.json(openApi(ROUTES)));
  for (const route of ROUTES) {
    const pattern = route.path.replace('{path}', ':path{.+}').replace(/\{(\w+)\}/g, ':$1');
    const read = readerFor(route);
    app.on(route.method, pattern, access.requires(route.role, { wholeVault: !route.keepsToRoom }), async (context) => {
      const input = { ...(await read(context)), ...context.req.param() };
      validate(route.input, input, 'usage', route.summary);
      return context.json((await route.run(connectionOf(vault, context), input)) as object);
    });
  }
  app.all('*', (context) =>
    refuse(context, 404, 'not-found', 'There is no such route. /api/v1/openapi.json lists them.'),
  );
  return app;
}
