// A client waits for its hooks, so nothing here may fail it or take long.
import { spawn } from 'node:child_process';
import os from 'node:os';
import { packageFile } from '../../core/package.js';
import { parseJson } from '../../core/text/json.js';
import { logTrouble } from '../../core/vault/device-log.js';
import type { Vault } from '../../core/vault/vault.js';
import { reactTo, workOffQueue } from '../../features/live/index.js';
import { findClient } from './index.js';

const HOOK_LIMIT_MS = 4000;
const WORKER_LIMIT_MS = 10 * 60_000;
const MAX_PAYLOAD_BYTES = 64 * 1024 * 1024;
/** Importers know this tag, and leave what is inside out of the person's words. */
const [OPENING, CLOSING] = ['<cairn-context>\n', '</cairn-context>'];

async function readPayload(): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    size += chunk.length;
    if (size > MAX_PAYLOAD_BYTES) throw new Error('the event is larger than 64 MB');
    chunks.push(chunk);
    // Some clients leave the pipe open.
    const payload =
      /\}\s*$/.test(chunk.toString('latin1', Math.max(0, chunk.length - 8))) &&
      parseJson(Buffer.concat(chunks).toString().trim());
    if (payload) return payload;
  }
  throw new Error('expected an event as JSON on standard input');
}

function startWorker(vault: string): void {
  const args = [packageFile('dist', 'cairn.cjs'), '--vault', vault, 'hook', '--work'];
  spawn(process.execPath, args, { cwd: os.tmpdir(), detached: true, stdio: 'ignore', windowsHide: true })
    .on('error', (error) => logTrouble('hook', error))
    .unref();
}

async function respond(name: string, open: () => Promise<Vault>): Promise<object | null> {
  const client = findClient(name);
  const event = client.readEvent(await readPayload());
  if (!event) return null;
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
  await new Promise((resolve) => process.stdout.write(answer ? `${JSON.stringify(answer)}\n` : '', resolve));
  process.exit(0);
}

export async function runWorker(open: () => Promise<Vault>): Promise<void> {
  const report = (problem: unknown): void => logTrouble('archiving', problem);
  setTimeout(() => {
    report('stopped after ten minutes');
    process.exit(1);
  }, WORKER_LIMIT_MS).unref();
  try {
    os.setPriority(os.constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // It is lower already.
  }
  await open()
    .then((vault) => workOffQueue(vault, report))
    .catch(report);
}
