// What a client has still to read. This progress is apart from the patterns', so that a client turned on later reads the past too.
import * as z from 'zod';
import { conversationKey } from '../../../../core/conversation/model.js';
import { readNoteIfPresent } from '../../../../core/note/read.js';
import { DeviceState } from '../../../../core/vault/device-state.js';
import type { VaultPath } from '../../../../core/vault/paths.js';
import type { Vault } from '../../../../core/vault/vault.js';
import type { Reader } from '../../../models/clients/index.js';
import { type Chat, chatOf } from '../chat.js';
import { BATCH_BYTES, roomFor } from './batch.js';
import { type Prompt, promptsIn } from './prompts.js';

const progressSchema = z.object({
  /** Of the note, once it has been read to its end. */
  hash: z.string().optional(),
  messages: z.number(),
  /** How often in a row a batch with it timed out or got rubbish. */
  misses: z.number(),
});
type Progress = z.output<typeof progressSchema>;

interface Row {
  path: VaultPath;
  provider: string;
  id: string;
  hash: string;
}

/** The next prompts of one conversation. */
export interface Portion {
  row: Row;
  chat: Chat;
  prompts: Prompt[];
  isLast: boolean;
}

export interface Selection {
  /** Only conversations from this day on, and only so many. */
  after?: string;
  limit?: number;
}

const NEWEST_FIRST = `
  SELECT notes.path, provider, sessions.id, files.hash FROM sessions JOIN notes USING (file) JOIN files ON files.id = file
  WHERE NOT archived AND relation IS NOT 'subagent' AND day >= ? ORDER BY ended DESC, notes.path`;

/** What conversations call a client. */
export const providerOf = (client: Reader['name']): string => (client === 'gemini' ? 'gemini-cli' : client);

/** A conversation goes to the client that it came from, if that one is on, and else to one that may read them all. */
function readerFor(provider: string, readers: readonly Reader[]): Reader | undefined {
  return readers.find(({ name }) => providerOf(name) === provider) ?? readers.find(({ readsAll }) => readsAll);
}

export class Queue {
  private readonly progress: DeviceState<Progress>;
  private readonly taken = new Set<string>();

  constructor(
    private readonly vault: Vault,
    private readonly reader: Reader,
    private readonly readers: readonly Reader[],
    private readonly selection: Selection,
  ) {
    this.progress = new DeviceState(vault.root, 'read-by-client', progressSchema);
  }

  /** The conversations that may have something new. Those that a client choked on come last, and so hold up no other. */
  async unread(): Promise<(Row & Progress)[]> {
    const rows = await this.vault.index.read((db) => db.all<Row>(NEWEST_FIRST, this.selection.after ?? ''), {
      refresh: false,
    });
    const progress = this.progress.all();
    return rows
      .flatMap((row) => {
        const done = progress.get(conversationKey(row));
        const isOurs = readerFor(row.provider, this.readers)?.name === this.reader.name;
        return isOurs && done?.hash !== row.hash ? [{ messages: 0, misses: 0, ...done, ...row }] : [];
      })
      .sort((a, b) => a.misses - b.misses);
  }

  /** The next batch, which is empty when all is read. Each miss halves it, and so does each of `halvings`. */
  async next(halvings: number): Promise<Portion[]> {
    const { root } = this.vault;
    const batch: Portion[] = [];
    let misses: number | undefined;
    for (const row of await this.unread()) {
      if (this.taken.size >= (this.selection.limit ?? Number.POSITIVE_INFINITY) && !this.taken.has(row.path)) continue;
      if (misses !== undefined && row.misses !== misses) break;
      const note = readNoteIfPresent(root, row.path);
      const chat = note && chatOf(note, root);
      if (!chat) continue;
      const waiting = promptsIn(chat.messages, row.messages);
      if (waiting.length === 0) {
        this.markRead({ row, chat, prompts: [], isLast: true });
        continue;
      }
      misses = row.misses;
      const room = roomFor(batch, waiting, BATCH_BYTES / 2 ** (misses + halvings));
      if (room === 0) break;
      this.taken.add(row.path);
      batch.push({ row, chat, prompts: waiting.slice(0, room), isLast: room === waiting.length });
      if (room < waiting.length) break;
    }
    return batch;
  }

  markRead({ row, chat, prompts, isLast }: Portion): void {
    const messages = isLast ? chat.messages.length : (prompts.at(-1)?.message ?? -1) + 1;
    this.progress.set(conversationKey(row), { hash: isLast ? row.hash : undefined, messages, misses: 0 });
  }

  markMissed(batch: readonly Portion[]): void {
    this.progress.update(
      batch.map(({ row }) => conversationKey(row)),
      (done) => ({ messages: 0, ...done, misses: (done?.misses ?? 0) + 1 }),
    );
  }
}
