// How a command learns that a watcher is keeping the index fresh.

import fs from 'node:fs';
import os from 'node:os';
import { isRecent } from '../clock.js';
import { isRunning } from '../processes.js';
import { cacheFolder, ensureCacheFolder } from '../vault/cache-folder.js';
import { type DiskPath, diskPath } from '../vault/paths.js';

export const HEARTBEAT_MS = 1000;
/** A watcher that is suspended or stuck stops counting after this long. */
const TRUSTED_MS = 2500;

/** The root is part of the mark, so that a copy of a watched vault does not count as watched. */
const markOf = (root: DiskPath): string => `${os.hostname()} ${root}`;
const fileOf = (root: DiskPath, pid: number): string => diskPath(cacheFolder(root), `watcher-${pid}`);

export function announceWatcher(root: DiskPath): void {
  const file = fileOf(root, process.pid);
  const now = new Date();
  ensureCacheFolder(root);
  if (fs.existsSync(file)) fs.utimesSync(file, now, now);
  else fs.writeFileSync(file, markOf(root));
}

export function withdrawWatcher(root: DiskPath): void {
  fs.rmSync(fileOf(root, process.pid), { force: true });
}

/** The process id of a watcher that is alive and has caught up, or null. */
export function liveWatcher(root: DiskPath): number | null {
  try {
    for (const name of fs.readdirSync(cacheFolder(root))) {
      const pid = Number(/^watcher-(\d+)$/.exec(name)?.[1]);
      if (!pid) continue;
      const file = fileOf(root, pid);
      const isFresh = isRecent(fs.statSync(file).mtimeMs, TRUSTED_MS);
      if (!isRunning(pid)) fs.rmSync(file, { force: true });
      else if (isFresh && fs.readFileSync(file, 'utf8') === markOf(root)) return pid;
    }
  } catch {
    // Without a readable mark the caller refreshes, which is always right.
  }
  return null;
}
