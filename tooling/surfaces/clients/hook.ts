// A client waits for its hooks, so nothing here may fail it or take long.

import os from 'node:os';
import { packageFile } from '../../core/package.js';
import { parseJson } from '../../core/text/json.js';
import { logTrouble } from '../../core/vault/device-log.js';
import type { Vault } from '../../core/vault/vault.js';
import { reactTo } from '../../features/live/index.js';
import { announceTask } from '../cli/code-cache.js';
import { findClient } from './index.js';

const HOOK_LIMIT_MS = 4000;
const MAX_PAYLOAD_BYTES = 64 * 1024 * 1024;
/** Importers know this tag, and leave what is inside out of the person's words. */
const [OPENING, CLOSING] = ['<cairn-context>\n', '</cairn-context>'];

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

function startWorker(vault: string): void {
  const args = [packageFile('dist', 'cairn.cjs'), '--vault', vault, 'archive-sessions'];
  process
    .getBuiltinModule('node:child_process')
    .spawn(process.execPath, args, { cwd: os.tmpdir(), detached: true, stdio: 'ignore', windowsHide: true })
    .on('error', (error) => logTrouble('hook', error))
    .unref();
}

async function respond(name: string, open: () => Promise<Vault>): Promise<object | null> {
  const client = findClient(name);
  const event = client.readEvent(await readPayload());
  if (!event) return null;
  announceTask(event.kind);
  const vault = await open();
  const { text, hasWork } = await reactTo(
    vault,
    { ...event, client: client.name },
    client.contextBytes - OPENING.length - CLOSING.length,
  );
  if (hasWork) startWorker(vault.root);
  // The same length, so that the limit holds.
  return client.answer(event.name, text && OPENING + text.replace(/<\/(cairn|hook)[-_]/g, '</$1 ') + CLOSING);
}

/** Ends the process, always with 0. */
export async function runHook(name: string, open: () => Promise<Vault>): Promise<void> {
  const giveUp = (problem: unknown): never => {
    logTrouble(`hook ${name}`, problem);
    process.exit(0);
  };
  process.on('uncaughtException', giveUp);
  setTimeout(giveUp, HOOK_LIMIT_MS, `gave up after ${HOOK_LIMIT_MS / 1000} seconds`);
  const answer = await respond(name, open).catch(giveUp);
  if (answer) await new Promise((resolve) => process.stdout.write(`${JSON.stringify(answer)}\n`, resolve));
  process.exit(0);
}
