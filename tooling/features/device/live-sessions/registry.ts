// Questions to the record of live sessions.
import fs from 'node:fs';
import { type LiveSession, liveSessions } from '../../../core/conversation/live.js';
import { type DiskPath, diskPath, realPath } from '../../../core/vault/paths.js';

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
