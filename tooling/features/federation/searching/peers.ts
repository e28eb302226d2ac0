// Each other vault is asked in a process of its own, so that a slow or stuck one holds up nobody.
import { type ChildProcess, spawn } from 'node:child_process';
import os from 'node:os';
import * as z from 'zod';
import { messageOf } from '../../../core/errors.js';
import { cairnArguments } from '../../../core/processes.js';

const questionSchema = z.enum(['search', 'resolve', 'health']);
export type Question = z.output<typeof questionSchema>;

const messageSchema = z.object({
  id: z.number(),
  ask: questionSchema.optional(),
  value: z.unknown().optional(),
  error: z.string().optional(),
});
const HELLO = 0;
/** A process that is not asked for this long ends. */
const IDLE_MS = 20_000;

class Peer {
  private readonly child: ChildProcess;
  private readonly waiting = new Map<number, (message: z.output<typeof messageSchema>) => void>();
  private idle: NodeJS.Timeout | undefined;
  private asked = HELLO;
  private hasStarted = false;

  constructor(
    folder: string,
    private readonly forget: () => void,
  ) {
    this.child = spawn(process.execPath, cairnArguments(folder, ['peer']), {
      cwd: os.tmpdir(),
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      windowsHide: true,
    });
    const gone = (): void => {
      forget();
      for (const [id, settle] of this.waiting) settle({ id, error: 'its process ended' });
    };
    this.child.on('error', gone).on('disconnect', gone);
    this.child.on('message', (raw) => {
      const message = messageSchema.parse(raw);
      this.hasStarted = true;
      this.waiting.get(message.id)?.(message);
    });
    this.child.unref();
    this.child.channel?.unref();
  }

  ask(ask: Question, value: unknown, limitMs: number): Promise<unknown> {
    const id = ++this.asked;
    clearTimeout(this.idle);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        // One that has opened its vault may be indexing it, and is left to finish.
        if (!this.hasStarted) this.child.kill('SIGKILL');
        this.waiting.get(id)?.({ id, error: `it did not answer within ${limitMs / 1000} s` });
      }, limitMs);
      this.waiting.set(id, ({ value: answer, error }) => {
        clearTimeout(timer);
        this.waiting.delete(id);
        if (this.waiting.size === 0) this.idle = setTimeout(() => this.end(), IDLE_MS).unref();
        if (error === undefined) resolve(answer);
        else reject(new Error(error));
      });
      this.child.send({ id, ask, value }, () => {});
    });
  }

  private end(): void {
    this.forget();
    if (this.child.connected) this.child.disconnect();
  }
}

const peers = new Map<string, Peer>();

/** The answer is that of this same build's `answerPeers`. */
export function askPeer<Answer>(folder: string, ask: Question, value: unknown, limitMs: number): Promise<Answer> {
  const peer: Peer = peers.get(folder) ?? new Peer(folder, () => peers.get(folder) === peer && peers.delete(folder));
  peers.set(folder, peer);
  return peer.ask(ask, value, limitMs) as Promise<Answer>;
}

/** The other end. It returns once the asker has gone and all work is done. */
export async function answerPeers(answer: (ask: Question, value: unknown) => Promise<unknown>): Promise<void> {
  const send = (message: object): void => void process.send?.(message, undefined, {}, () => {});
  let working: Promise<unknown> = Promise.resolve();
  process.on('message', (raw) => {
    const { id, ask, value } = messageSchema.required({ ask: true }).parse(raw);
    const answered = answer(ask, value).then(
      (result) => send({ id, value: result }),
      (error: unknown) => send({ id, error: messageOf(error) }),
    );
    working = Promise.all([working, answered]).then(() => {});
  });
  send({ id: HELLO });
  if (process.connected) await new Promise((resolve) => process.once('disconnect', resolve));
  await working;
}
