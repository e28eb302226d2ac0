// The coding agents' sessions that hooks have told this device about.
import * as z from 'zod';
import { DeviceState } from '../vault/device-state.js';
import type { DiskPath } from '../vault/paths.js';

const sessionSchema = z.object({
  client: z.string(),
  folder: z.string(),
  /** The process that started its last hook: the client, or a shell between them. */
  parent: z.number().default(0),
  /** The files and folders that hold its transcript. */
  sources: z.array(z.string()),
  /** When a hook last fired, and when its transcript was last read, in Unix milliseconds. */
  seen: z.number(),
  archived: z.number().default(0),
  /** It waits to be archived, and how often that has been tried. */
  queued: z.boolean().default(false),
  attempts: z.number().default(0),
  ended: z.boolean().default(false),
  /** What it has been given, so that nothing is given twice. */
  given: z.array(z.string()).default([]),
  needsContext: z.boolean().default(false),
  /** The client's process, where a hook could tell. */
  process: z.object({ pid: z.number(), start: z.string() }).nullable().default(null),
  /** Some clients do not record it in their transcripts. */
  branch: z.string().nullable().default(null),
  /** A prompt was sent, and no hook has said that its turn is over. */
  inTurn: z.boolean().default(false),
  /** Its latest start took up an old session, and was no compaction. */
  resumed: z.boolean().default(false),
  /** When its transcript was last read for a handover, and whether its client had gone by then. */
  caughtUp: z.number().default(0),
  settled: z.boolean().default(false),
});

export type LiveSession = z.output<typeof sessionSchema>;

export const newSession = (client: string, folder: string): LiveSession =>
  sessionSchema.parse({ client, folder, sources: [], seen: 0 });

export function liveSessions(root: DiskPath): DeviceState<LiveSession> {
  return new DeviceState(root, 'session', sessionSchema);
}
