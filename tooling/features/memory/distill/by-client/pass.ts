// Has each client that is on read what waits for it, a batch at a time. It holds no lock that a hook's work needs while a client thinks.
import { DAY_MS } from '../../../../core/clock.js';
import { CairnError } from '../../../../core/errors.js';
import { withLock } from '../../../../core/vault/lock.js';
import type { Vault } from '../../../../core/vault/vault.js';
import { ClientModel, type Reader, readersOf } from '../../../models/clients/index.js';
import { instructionsOf } from '../../../skills/agents/index.js';
import { DistillWriter } from '../distill-writer.js';
import { findingsOf, itemsIn } from './answer.js';
import { FORMAT, render } from './batch.js';
import { type Filed, fileFindings } from './filing.js';
import { knownFor, partsOf } from './known.js';
import { type Portion, Queue, type Selection } from './queue.js';

export interface Pass extends Filed {
  /** What the clients read. */
  conversations: Set<string>;
  prompts: number;
  /** How many conversations still wait for a client. */
  waiting: number;
  warnings: string[];
  /** When there is more to do: after a rest, or once what is being gathered has waited long enough. */
  dueAt: number;
}

interface Options extends Selection {
  /** Since when this process has gathered. With it, a few fresh prompts wait for more. */
  gatheringSince?: number;
}

export const GATHER_MS = 10 * 60_000;
const GATHER_PROMPTS = 20;
/** The past may not use up the cap, or today's prompts would wait until tomorrow. */
const BACKLOG_SHARE = 0.8;

const countOf = (batch: readonly Portion[]): number => batch.flatMap(({ prompts }) => prompts).length;

/** A prompt with no time counts as old. */
const timesOf = (batch: readonly Portion[]): number[] =>
  batch.flatMap(({ chat, prompts }) =>
    prompts.map(({ message }) => Date.parse(chat.messages[message]?.time ?? '') || 0),
  );

function dueTime(batch: readonly Portion[], since: number | undefined): number {
  if (since === undefined || countOf(batch) >= GATHER_PROMPTS || batch.some(({ isLast }) => !isLast)) return 0;
  return Math.min(since, ...timesOf(batch)) + GATHER_MS;
}

async function readBatch(
  vault: Vault,
  client: ClientModel,
  batch: readonly Portion[],
  pass: Pass,
): Promise<'read' | 'capped' | 'failed' | 'unreadable'> {
  const parts = partsOf(batch);
  const writer = await vault.index.read((db) => new DistillWriter(db, vault.root), { refresh: false });
  const known = knownFor(batch, parts, writer, client.reader);
  const input = [instructionsOf(vault.root, 'librarian'), FORMAT, render(parts, known)].join('\n\n');
  const isBacklog = Math.max(...timesOf(batch)) < Date.now() - DAY_MS;
  const outcome = await client.ask(input, itemsIn, isBacklog ? BACKLOG_SHARE : 1);
  if ('failure' in outcome) return outcome.failure;
  await fileFindings(vault, batch, findingsOf(outcome.value, parts, known), pass);
  pass.prompts += countOf(batch);
  for (const { row } of batch) pass.conversations.add(row.path);
  return 'read';
}

/** Returns when it should be called again, if that is known. */
async function readQueue(
  vault: Vault,
  client: ClientModel,
  queue: Queue,
  options: Options,
  pass: Pass,
): Promise<number> {
  const total = (await queue.unread()).length;
  let halvings = 0;
  // The person may withdraw their consent while a long backlog is being read.
  while (
    readersOf(vault.root).some(
      ({ name, readsAll }) => name === client.reader.name && readsAll === client.reader.readsAll,
    )
  ) {
    if (client.restsUntil > Date.now()) return client.restsUntil;
    const batch = await queue.next(halvings);
    if (batch.length === 0) break;
    const dueAt = halvings > 0 ? 0 : dueTime(batch, options.gatheringSince);
    if (dueAt > Date.now()) return dueAt;
    const outcome = await readBatch(vault, client, batch, pass);
    if (outcome === 'read') for (const portion of batch) queue.markRead(portion);
    if (outcome === 'unreadable') queue.markMissed(batch);
    // What is left of the cap may still be enough for a smaller batch.
    if (outcome === 'capped') halvings++;
    if (outcome === 'capped' && countOf(batch) === 1) {
      client.tellOfCap();
      break;
    }
    vault.progress(`Reading with ${client.reader.name}`, Math.max(0, total - (await queue.unread()).length), total);
  }
  return Number.POSITIVE_INFINITY;
}

/** Returns null when no client is on. */
export async function readByClients(vault: Vault, options: Options): Promise<Pass | null> {
  const readers = readersOf(vault.root);
  if (readers.length === 0) return null;
  await vault.index.refresh();
  const pass: Pass = {
    changes: [],
    skipped: [],
    candidates: 0,
    conversations: new Set(),
    prompts: 0,
    waiting: 0,
    warnings: [],
    dueAt: Number.POSITIVE_INFINITY,
  };
  const readWith = async (reader: Reader): Promise<void> => {
    const client = new ClientModel(vault.root, reader);
    const queue = new Queue(vault, reader, readers, options);
    const read = (): Promise<number> => readQueue(vault, client, queue, options, pass);
    const dueAt = await withLock(vault.root, `reader-${reader.name}`, read, 1).catch((error: unknown) => {
      // Another process is at it, and may end just before it sees what is new.
      if (error instanceof CairnError && error.code === 'busy') return Date.now() + GATHER_MS;
      throw error;
    });
    pass.dueAt = Math.min(pass.dueAt, dueAt);
    pass.waiting += (await queue.unread()).length;
    pass.warnings.push(...client.warnings);
  };
  for (const reader of readers) await readWith(reader);
  return pass;
}
