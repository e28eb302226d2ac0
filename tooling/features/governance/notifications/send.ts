import fs from 'node:fs';
import * as z from 'zod';
import { codeOf, messageOf } from '../../../core/errors.js';
import { fieldsOf } from '../../../core/guards.js';
import { isWorthRetrying, request } from '../../../core/net/request.js';
import { loadBundle } from '../../../core/package.js';
import type { Channel } from '../../../core/settings/sections/notifications.js';
import { parseJson } from '../../../core/text/json.js';
import { clip } from '../../../core/text/lines.js';
import { headline, type Notice } from './notice.js';
import { type ChannelRequest, requestFor } from './requests.js';

export interface Failure {
  problem: string;
  /** Trying again would change nothing. */
  isFinal: boolean;
  waitMs?: number;
}

const MAX_ANSWER_BYTES = 64 * 1024;
const TIME_LIMIT_MS = 10_000;
/** Discord and Telegram say in the body how many seconds to wait. */
const waitSchema = z
  .object({ retry_after: z.number().optional(), parameters: z.object({ retry_after: z.number() }).optional() })
  .catch({});

async function post({ url, body, headers }: ChannelRequest): Promise<Failure | null> {
  const response = await request(url, {
    method: 'POST',
    body,
    headers: { 'content-type': 'application/json', ...headers },
    maxBytes: MAX_ANSWER_BYTES,
    signal: AbortSignal.timeout(TIME_LIMIT_MS),
  });
  const answer = response.body.toString();
  // Teams' older connectors report a rate limit with a 200.
  if (response.ok && !answer.includes('HTTP error 429')) return null;
  const header = response.headers['retry-after'] ?? '';
  const { retry_after, parameters } = waitSchema.parse(parseJson(answer));
  const waits = [
    /^[\d.]+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now(),
    1000 * (retry_after ?? parameters?.retry_after ?? 0),
  ];
  const isFinal = !response.ok && !isWorthRetrying(response.status);
  return {
    problem: `HTTP ${response.status} ${clip(answer, 200)}`.trim(),
    isFinal,
    waitMs: Math.max(0, ...waits.filter(Number.isFinite)),
  };
}

async function mail(
  { host, port, from, to, user, key_env, ca_file }: Channel & { type: 'smtp' },
  notice: Notice,
  secret: (name: string) => string,
): Promise<null> {
  const transport = loadBundle<typeof import('./mailer.js')>('mailer').createTransport({
    host,
    port,
    secure: port === 465,
    requireTLS: true,
    tls: ca_file ? { ca: fs.readFileSync(ca_file) } : {},
    connectionTimeout: TIME_LIMIT_MS,
    greetingTimeout: TIME_LIMIT_MS,
    socketTimeout: TIME_LIMIT_MS,
    auth: key_env ? { user: user ?? from, pass: secret(key_env) } : undefined,
  });
  await transport.sendMail({
    from,
    to,
    subject: headline(notice),
    text: notice.text || notice.title,
    headers: { 'Auto-Submitted': 'auto-generated' },
  });
  return null;
}

/** By its code where there is one, since the message would name a secret address's host. */
const networkProblem = (error: unknown): string =>
  codeOf(error) === 'ABORT_ERR' ? 'no answer came in time' : (codeOf(error) ?? messageOf(error));

/** Null when it was delivered. No secret is in what it says. */
export async function send(channel: Exclude<Channel, { type: 'console' }>, notice: Notice): Promise<Failure | null> {
  const used: string[] = [];
  const secret = (name: string): string => {
    const value = process.env[name];
    if (!value) throw new Error(`the environment variable ${name} is not set`);
    used.push(value);
    return value;
  };
  const attempt = async (): Promise<Failure | null> =>
    channel.type === 'smtp' ? mail(channel, notice, secret) : post(requestFor(channel, notice, secret));
  const failure = await attempt().catch(
    (error: unknown): Failure => ({
      problem: channel.type === 'smtp' ? messageOf(error) : networkProblem(error),
      isFinal: Number(fieldsOf(error).responseCode) >= 500,
    }),
  );
  return (
    failure && {
      ...failure,
      problem: used.reduce((text, value) => text.replaceAll(value, '[secret]'), failure.problem),
    }
  );
}
