import * as z from 'zod';
import { packageVersion } from '../../../core/package.js';
import type { Route } from './route.js';

const FAILURES = {
  400: 'The input is wrong',
  401: 'A token is needed',
  403: 'The role or the policy forbids it',
  404: 'There is no such thing',
  409: 'It has changed, or waits for approval',
  429: 'Too many requests',
};

export function inputSchemaOf({ input }: Route): {
  properties: Record<string, z.core.JSONSchema._JSONSchema>;
  required: string[];
} {
  const { properties = {}, required = [] } = z.toJSONSchema(input, { io: 'input', unrepresentable: 'any' });
  return { properties, required };
}

const asJson = (schema: object): object => ({ content: { 'application/json': { schema } } });

function describe(route: Route): object {
  const { method, path, summary, role, output } = route;
  const { properties, required } = inputSchemaOf(route);
  const placeOf = (name: string): string => (path.includes(`{${name}}`) ? 'path' : method === 'GET' ? 'query' : 'body');
  const inBody = Object.entries(properties).filter(([name]) => placeOf(name) === 'body');
  const body = {
    type: 'object',
    properties: Object.fromEntries(inBody),
    required: required.filter((name) => placeOf(name) === 'body'),
    additionalProperties: false,
  };
  const failures = Object.entries(FAILURES).map(([status, description]) => [
    status,
    { description, ...asJson({ $ref: '#/components/schemas/Error' }) },
  ]);
  return {
    summary,
    description: role === 'local' ? 'Off loopback, it needs a token.' : `It needs a token of the role ${role}.`,
    security: [{ token: [] }, ...(role === 'local' ? [{}] : [])],
    parameters: Object.entries(properties).flatMap(([name, schema]) =>
      placeOf(name) === 'body' ? [] : [{ name, in: placeOf(name), required: required.includes(name), schema }],
    ),
    ...(method !== 'GET' && { requestBody: asJson(body) }),
    responses: {
      200: { description: 'Done', ...asJson(z.toJSONSchema(output, { unrepresentable: 'any' })) },
      ...Object.fromEntries(failures),
    },
  };
}

export function openApi(routes: readonly Route[]): object {
  const paths: Record<string, object> = {};
  for (const route of routes)
    paths[`/api/v1${route.path}`] = { ...paths[`/api/v1${route.path}`], [route.method.toLowerCase()]: describe(route) };
  const error = z.toJSONSchema(z.object({ error: z.object({ code: z.string(), message: z.string() }) }), {
    io: 'input',
  });
  return {
    openapi: '3.1.0',
    info: { title: 'Cairn', version: packageVersion() },
    paths,
    components: { schemas: { Error: error }, securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
  };
}
