import fs from 'node:fs';
import { Readable } from 'node:stream';
import type { Context } from 'hono';
import { getMimeType } from 'hono/utils/mime';
import { CONTENT_SECURITY_POLICY, type Resource } from '../../features/site/index.js';

const SANDBOX = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:; media-src 'self'";

export function siteResponse(context: Context, resource: Resource, missing: 401 | 404 = 404): Response {
  context.header('Content-Security-Policy', `${CONTENT_SECURITY_POLICY}; frame-ancestors 'self'`);
  if (resource.kind === 'page') return context.html(resource.html, resource.found ? 200 : missing);
  if (resource.kind === 'json') return context.json(resource.value);

  if (resource.kind === 'svg')
    return context.body(resource.svg, 200, { 'Content-Type': 'image/svg+xml', 'Content-Security-Policy': SANDBOX });

  const type = getMimeType(resource.file.toLowerCase()) ?? 'application/octet-stream';
  if (resource.kind === 'attachment' && type !== 'application/pdf') {
    // An HTML or SVG file in the vault must not run as part of the site. Browsers show no PDF in a sandbox.
    context.header('Content-Security-Policy', SANDBOX);
  }
  const isScript = resource.kind === 'attachment' && type.includes('javascript');
  context.header('Content-Type', isScript ? 'text/plain; charset=utf-8' : type);
  if (context.req.method === 'HEAD') return context.body(null);
  return context.body(Readable.toWeb(fs.createReadStream(resource.file)) as ReadableStream);
}
