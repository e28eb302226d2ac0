import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { foldersIn } from '../../core/git/checked-out.js';
import { GitConfig } from '../../core/git/config.js';
import { vaultEntry } from '../../core/git/hooks.js';
import type { Repository } from '../../core/git/repository.js';
import { syncLockOf } from '../../core/git/repository.js';
import type { Converter } from '../../core/git/scratch-tree.js';
import { readIfPresent, statIfPresent } from '../../core/vault/files.js';
import { withFileLock } from '../../core/vault/lock.js';
import { type DiskPath, diskPath } from '../../core/vault/paths.js';
import { SyncState } from './state.js';

/** What one sync works with. Its `env` tells the hooks that this vault's changes have been checked. */
export interface Workspace extends Converter {
  /** Survives a kill, and names the update of the files that was under way. */
  journal: DiskPath;
  state: SyncState;
  unattended: boolean;
}

const HEARTBEAT_MS = 500;
/** git may outlive a killed sync, and is given this long to finish. */
const ORPHAN_WAIT_MS = 1000;

/** Runs one sync at a time for each repository, after clearing away what a killed one left. */
export function withWorkspace<T>(
  repository: Repository,
  unattended: boolean,
  work: (workspace: Workspace) => Promise<T>,
): Promise<T> {
  const folder = diskPath(repository.gitDir, 'cairn');
  const scratch = diskPath(folder, 'scratch');
  const running = diskPath(folder, 'running');
  return withFileLock(syncLockOf(repository), async () => {
    await removeOwnLocks(repository, running);
    fs.writeFileSync(running, String(Date.now()));
    const heartbeat = setInterval(() => fs.utimes(running, new Date(), new Date(), () => {}), HEARTBEAT_MS);
    fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
    // A name of its own keeps each run apart from any git process of an earlier one.
    const own = diskPath(scratch, String(process.pid));
    fs.mkdirSync(own, { recursive: true });
    try {
      const config = await GitConfig.read(repository.top);
      return await work({
        ...repository,
        config,
        unattended,
        newFolder: foldersIn(own),
        state: new SyncState(repository),
        journal: diskPath(folder, 'journal'),
        env: { CAIRN_SYNCING: vaultEntry(repository), ...(unattended && withoutPrompts(config)) },
      });
    } finally {
      clearInterval(heartbeat);
      for (const path of [scratch, running]) fs.rmSync(path, { recursive: true, force: true });
    }
  });
}

function withoutPrompts(config: GitConfig): NodeJS.ProcessEnv {
  const hasOwnSsh = config.get('core.sshcommand') ?? process.env.GIT_SSH_COMMAND ?? process.env.GIT_SSH;
  return { GIT_TERMINAL_PROMPT: '0', ...(hasOwnSsh ? {} : { GIT_SSH_COMMAND: 'ssh -o BatchMode=yes' }) };
}

/** Removes git's lock files only if they date from the time at which a killed sync was running. */
async function removeOwnLocks({ gitDir }: Repository, running: DiskPath): Promise<void> {
  const lastAlive = statIfPresent(running)?.mtimeMs;
  if (lastAlive === undefined) return;
  const started = Number(readIfPresent(running)?.toString()) || lastAlive;
  const ownLocks = (): DiskPath[] => {
    const refs = fs.existsSync(diskPath(gitDir, 'refs'))
      ? fs.readdirSync(diskPath(gitDir, 'refs'), { recursive: true }).map((name) => `refs/${name}`)
      : [];
    const locks = [...fs.readdirSync(gitDir), ...refs]
      .filter((name) => name.endsWith('.lock'))
      .map((name) => diskPath(gitDir, name));
    return locks.filter((lock) => {
      const made = statIfPresent(lock)?.mtimeMs ?? 0;
      return made >= started - 20 && made <= lastAlive + HEARTBEAT_MS * 4;
    });
  };
  for (let waited = 0; waited < ORPHAN_WAIT_MS && ownLocks().length > 0; waited += 50) await sleep(50);
  for (const lock of ownLocks()) fs.rmSync(lock, { force: true });
}
