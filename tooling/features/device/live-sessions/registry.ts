// The coding agents' sessions that hooks have told this device about.
import fs from 'node:fs';
import * as z from 'zod';
import { DeviceState } from '../../../core/vault/device-state.js';
import { type DiskPath, diskPath, realPath } from '../../../core/vault/paths.js';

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
});

export type LiveSession = z.output<typeof sessionSchema>;

export const newSession = (client: string, folder: string): LiveSession =>
  sessionSchema.parse({ client, folder, sources: [], seen: 0 });

export function liveSessions(root: DiskPath): DeviceState<LiveSession> {
  return new DeviceState(root, 'session', sessionSchema);
}

/** The last sign of life: a hook, or a write to the transcript. A database's times speak for other sessions too. */
export function lastActivity({ seen, sources }: LiveSession): number {
  const logs = sources.filter((file) => !file.endsWith('.db'));
  return Math.max(seen, ...logs.map((file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0));
}

const START_SLACK_MS = 60_000;

/** The session of the client that started this process, which few clients name. Undefined when that is in doubt. */
export function findLiveSession(
  root: DiskPath,
  folder: string,
  { hint, earlier }: { hint?: string; earlier?: string },
): string | undefined {
  const sessions = liveSessions(root).all();
  if (hint && sessions.get(hint)?.ended === false) return hint;
  const here = realPath(diskPath(folder));
  const client = sessions.get(earlier ?? '')?.client;
  const open = [...sessions]
    .filter(
      ([, session]) =>
        !session.ended && session.client === (client ?? session.client) && realPath(diskPath(session.folder)) === here,
    )
    .sort(([, a], [, b]) => b.seen - a.seen);
  const own = open.find(([, { parent }]) => parent === process.ppid) ?? open.find(([id]) => id === earlier);
  const recent = open.filter(([, { seen }]) => seen > performance.timeOrigin - START_SLACK_MS);
  return (own ?? (recent.length === 1 ? recent[0] : undefined))?.[0];
}
