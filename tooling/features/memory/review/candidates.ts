// What the person said that may be lasting. It is derived from conversations, so each device keeps its own.

import * as z from 'zod';
import { compare } from '../../../core/collections.js';
import { inertText, messageLink } from '../../../core/conversation/markup.js';
import type { Database } from '../../../core/index/database.js';
import { factKey } from '../../../core/note/fact.js';
import type { Note } from '../../../core/note/parse.js';
import { readNoteIfPresent } from '../../../core/note/read.js';
import { withoutPrivate } from '../../../core/text/private.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { DiskPath, VaultPath } from '../../../core/vault/paths.js';
import { type StoredFact, selectDecisions, selectFacts } from '../facts/store.js';
import { coverage } from '../facts/subject.js';

const recordSchema = z.object({
  text: z.string(),
  score: z.number(),
  date: z.string(),
  /** The conversation by its identity, since its note may move, and the message in it with its checksum. */
  provider: z.string(),
  conversation: z.string(),
  message: z.number(),
  checksum: z.string(),
  project: z.string().nullable(),
  projectId: z.string().nullable(),
  /** It was kept or dropped, and is not offered again. */
  isSettled: z.boolean().default(false),
});
export type CandidateRecord = z.output<typeof recordSchema>;

export interface OpenCandidate extends CandidateRecord {
  id: string;
  path: string;
  /** As in a fact. */
  source: string;
  room: string | null;
}

export const candidateRecords = (root: DiskPath): DeviceState<CandidateRecord> =>
  new DeviceState(root, 'candidate', recordSchema);

/** Those that wait, the likeliest first. `having` keeps to the ones with one of these texts. */
export function openCandidates(
  db: Database,
  root: DiskPath,
  isWanted: (record: CandidateRecord) => boolean = () => true,
  having?: readonly string[],
): OpenCandidate[] {
  const records = [...candidateRecords(root).all(having)].filter(([, record]) => !record.isSettled && isWanted(record));
  if (records.length === 0) return [];
  // What has been forgotten counts too, so that it does not come back this way.
  const statements = [...selectFacts(db, root), ...selectDecisions(db, root)];
  const keys = new Set(statements.map(({ key }) => key));
  const isKnown = (text: string, source: string): boolean =>
    keys.has(factKey(inertText(text))) || statements.some((one) => saysIt(one, text, source));
  return records
    .flatMap(([id, record]) => {
      const note = db.first<{ path: string; room: string | null }>(
        'SELECT path, room FROM sessions JOIN notes USING (file) WHERE provider = ? AND sessions.id = ? AND NOT archived',
        record.provider,
        record.conversation,
      );
      const source = note && messageLink(note.path, record.message);
      return note && source && !isKnown(record.text, source)
        ? [{ ...record, id, source, path: note.path, room: note.room }]
        : [];
    })
    .sort((a, b) => b.score - a.score || compare(b.date, a.date) || compare(a.id, b.id));
}

const saysIt = ({ sources, text, properties }: StoredFact, candidate: string, source: string): boolean =>
  sources.includes(source) &&
  Math.max(coverage(candidate, `${text} ${properties.quote ?? ''}`), coverage(text, candidate)) >= 0.5;

/** The person may have edited the conversation since, or made these words private. */
export function isStillSaid(
  root: DiskPath,
  { path, message, text }: OpenCandidate,
  read = new Map<string, Note | null>(),
): boolean {
  if (!read.has(path)) read.set(path, readNoteIfPresent(root, path as VaultPath));
  const said = read.get(path)?.transcript?.messages[message];
  return said?.role === 'user' && coverage(text, withoutPrivate(said.text, true)) >= 0.9 * coverage(text, text);
}
