// The sessions whose transcripts hold more than the vault does. A client that is killed tells no hook to save them.
import { isAlive } from '../../../core/conversation/client-process.js';
import { type LiveSession, liveSessions } from '../../../core/conversation/live.js';
import { cairnArguments } from '../../../core/processes.js';
import { statIfPresent } from '../../../core/vault/files.js';
import { diskPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';

/** Older ones are left to the worker. */
const MAX_SESSIONS = 4;

export const hasGone = ({ ended, process }: LiveSession): boolean => ended || (process !== null && !isAlive(process));

function isBehind(session: LiveSession): boolean {
  const { sources, archived, caughtUp, settled, ended, queued, inTurn } = session;
  if (settled || (ended && !queued)) return false;
  // A database's times speak for other sessions too, so they count only while something is known to be missing.
  const files = sources.flatMap((file) => {
    if (!file.endsWith('.db')) return [file];
    return inTurn || queued ? [file, `${file}-wal`] : [];
  });
  return files.some((file) => (statIfPresent(file)?.mtimeMs ?? 0) > Math.max(archived, caughtUp));
}

/** Their ids, the latest first. `project` is a name or a folder. */
export async function sessionsBehind(vault: Vault, project: string): Promise<string[]> {
  const behind = [...liveSessions(vault.root).all()].filter(([, session]) => isBehind(session));
  if (behind.length === 0 || !vault.settings().hooks.archive) return [];
  const { folderTest, scopeOf } = await import('../../memory/handover/index.js');
  const scope = await vault.index.read((db) => scopeOf(db, vault.root, project), { refresh: false });
  const isInside = folderTest(vault.root, scope);
  return behind
    .filter(([, { folder }]) => isInside(folder))
    .sort(([, a], [, b]) => b.seen - a.seen)
    .slice(0, MAX_SESSIONS)
    .map(([id]) => id);
}

/**
 * For a hook, which has no importers: has another process save the project's sessions, and waits for it.
 * That process goes on when the time is up. It is not the worker, which may be busy with a sync or a model.
 */
export async function awaitCatchUp(vault: Vault, folder: string, waitMs: number): Promise<'none' | 'done' | 'late'> {
  const ids = await sessionsBehind(vault, diskPath(folder));
  if (ids.length === 0) return 'none';
  const { spawn } = process.getBuiltinModule('node:child_process');
  const args = cairnArguments(vault.root, ['catch-up', '--', ...ids]);
  const child = spawn(process.execPath, args, { cwd: vault.root, detached: true, stdio: 'ignore', windowsHide: true });
  return new Promise((resolve) => {
    const limit = setTimeout(resolve, waitMs, 'late');
    const finish = (): void => {
      clearTimeout(limit);
      resolve('done');
    };
    child.on('exit', finish).on('error', finish).unref();
  });
}
