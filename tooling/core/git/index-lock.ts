import { setTimeout as sleep } from 'node:timers/promises';
import { CairnError, messageOf } from '../errors.js';
import { formatDuration } from '../text/dates.js';
import { statIfPresent } from '../vault/files.js';

/** An editor's git plug-in holds the lock for a moment. One that is older than this has been left behind. */
const STALE_MS = 10_000;
const POLL_MS = 50;

/** Runs a git command again for as long as another git process is in its way. */
export async function whenUnlocked<T>(command: () => Promise<T>): Promise<T> {
  for (const started = performance.now(); ; await sleep(POLL_MS)) {
    try {
      return await command();
    } catch (error) {
      const lock = /Unable to create '(.+\.lock)': File exists/.exec(messageOf(error))?.[1];
      if (lock === undefined) throw error;
      const ageMs = Math.max(Date.now() - (statIfPresent(lock)?.mtimeMs ?? Date.now()), performance.now() - started);
      if (ageMs < STALE_MS) continue;
      const age = formatDuration(Math.round(ageMs / 1000));
      throw new CairnError(
        'busy',
        `${lock} has locked the repository for ${age}. If no git program is running, it is stale: delete it and try again.`,
      );
    }
  }
}
