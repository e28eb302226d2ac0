// The coding agents' sessions that hooks have told this device about.
import fs from 'node:fs';
import * as z from 'zod';
import { DeviceState } from '../../core/vault/device-state.js';
import { type DiskPath, diskPath, realPath } from '../../core/vault/paths.js';

const sessionSchema = z.object({
  client: z.string(),
  folder: z.string(),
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

/** The hinted session if it is still open, else the one last heard from in a folder. Few clients tell their MCP server. */
export function findLiveSession(root: DiskPath, folder: string, hint?: string): string | undefined {
  if (hint && liveSessions(root).get(hint)?.ended === false) return hint;
  const here = realPath(diskPath(folder));
  const open = [...liveSessions(root).all()].filter(
    ([, session]) => !session.ended && realPath(diskPath(session.folder)) === here,
  );
  return open.sort(([, a], [, b]) => b.seen - a.seen)[0]?.[0];
}
