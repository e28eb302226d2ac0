import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { MAX_OUTPUT_BYTES } from '../../../core/run-program.js';

/** No redirect is followed, since the policy has judged this address alone. A long answer is cut. */
export async function request(
  url: string,
  { body, ...options }: http.RequestOptions & { body?: string },
): Promise<{ status: number; ok: boolean; text: string }> {
  const sent = (/^https/i.test(url) ? https : http).request(url, { ...options, agent: false }).on('error', () => {});
  const [response] = (await once(sent.end(body), 'response')) as [http.IncomingMessage];
  let text = '';
  for await (const chunk of response.setEncoding('utf8')) {
    text += chunk;
    if (text.length > MAX_OUTPUT_BYTES) break;
  }
  const status = response.statusCode ?? 0;
  return { status, ok: status >= 200 && status < 300, text };
}
