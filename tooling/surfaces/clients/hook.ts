// A client waits for its hooks, so nothing here may fail it or take long.

import { splitHandover } from '../../core/conversation/handed-over.js';
import { startDetached } from '../../core/processes.js';
import { parseJson } from '../../core/text/json.js';
import { logTrouble } from '../../core/vault/device-log.js';
import type { Vault } from '../../core/vault/vault.js';
import { reactTo } from '../../features/device/live-sessions/index.js';
import { deliverInBackground } from '../cli/background-delivery.js';
import { announceTask } from '../cli/code-cache.js';
import type { Client } from './client.js';
import { findClient } from './index.js';

const HOOK_LIMIT_MS = 4000;
const MAX_PAYLOAD_BYTES = 64 * 1024 * 1024;
/** Importers know this tag, and leave what is inside out of the person's words. */
const OPENING = '<cairn-context>\n';
const CLOSING = '</cairn-context>';

/** Done as soon as the event is whole, since some clients leave the pipe open. Iterating a stream would take 10 ms more. */
function readPayload(): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  return new Promise((resolve, reject) => {
    process.stdin.on('error', reject).on('end', () => reject(new Error('expected an event as JSON on standard input')));
    process.stdin.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > MAX_PAYLOAD_BYTES) reject(new Error('the event is larger than 64 MB'));
      chunks.push(chunk);
      const mayBeWhole = /\}\s*$/.test(chunk.toString('latin1', Math.max(0, chunk.length - 8)));
      const payload = mayBeWhole && parseJson(Buffer.concat(chunks).toString().trim());
      if (payload) resolve(payload);
    });
  });
}

async function respond(client: Client, payload: unknown, open: () => Promise<Vault>): Promise<object | null> {
  const event = client.readEvent(payload);
  if (!event) return null;
  announceTask(event.kind);
  const vault = await open();
  const { text, hasWork } = await reactTo(
    vault,
    { ...event, client: client.name, prompt: event.prompt && splitHandover(event.prompt).typed },
    client.contextBytes - OPENING.length - CLOSING.length,
  );
  if (hasWork) startDetached(vault.root, ['archive-sessions'], (error) => logTrouble('hook', error));
  // The same length, so that the limit holds.
  return client.answer(event.name, text && OPENING + text.replace(/<\/(cairn|hook)[-_]/g, '</$1 ') + CLOSING);
}

/** Ends the process, always with 0. */
export async function runHook(name: string, open: () => Promise<Vault>): Promise<void> {
  let fallback: (problem: unknown) => object | null = () => null;
  const finish = (answer: object | null): void =>
    void process.stdout.write(answer ? `${JSON.stringify(answer)}\n` : '', () => process.exit(0));
  const giveUp = (problem: unknown): void => {
    logTrouble(`hook ${name}`, problem);
    finish(fallback(problem));
  };
  process.on('uncaughtException', giveUp);
  const limit = setTimeout(giveUp, HOOK_LIMIT_MS, `gave up after ${HOOK_LIMIT_MS / 1000} seconds`);
  const answer = async (): Promise<object | null> => {
    const client = findClient(name);
    const payload = await readPayload();
    const call = client.gate.read(payload);
    if (!call) return respond(client, payload, open);
    announceTask('tool');
    deliverInBackground();
    const { judgeToolCall, whenInDoubt } = await import('./tool-call.js');
    fallback = (problem) => whenInDoubt(client, problem);
    return judgeToolCall(client, call, open);
  };
  await answer()
    .finally(() => clearTimeout(limit))
    .then(finish, giveUp);
}
