// What tells one repository from another, on any device and under any folder name.
import * as z from 'zod';
import { DeviceState } from '../vault/device-state.js';
import { readIfPresent, statIfPresent } from '../vault/files.js';
import { type DiskPath, diskPath } from '../vault/paths.js';
import type { Repository } from './repository.js';

const identitySchema = z.object({
  stamp: z.string(),
  remote: z.string().nullable(),
  firstCommit: z.string().nullable(),
  /** The remotes that this very checkout had before, as when its repository was renamed. */
  formerRemotes: z.array(z.string()).default([]),
});
export type RepositoryIdentity = Omit<z.output<typeof identitySchema>, 'stamp'>;

/** A hook waits for this, and the first commit of a huge history takes long to find. */
const GIT_LIMIT_MS = 1500;

/** `git@host:Me/App.git` and `https://user@host:443/me/app/` both give `host/me/app`. A folder gives null. */
export function normalizeRemote(address: string): string | null {
  const [, host, path = ''] =
    /^(?!file:)[a-z][\w+]*:\/\/(?:[^/]*@)?([^/:]+)(?::\d*)?\/([^?#]+)/i.exec(address) ??
    /^(?:[^/@]+@)?([^/\\:]{2,}):(?!\/\/)(.+)/.exec(address) ??
    [];
  const name = path.replace(/^\/+|(?:\.git)?\/*$/g, '');
  return host && name ? `${host.replace(/^(?:www|ssh)\./i, '')}/${name}`.toLowerCase() : null;
}

/** The folder that a repository's worktrees share. */
export function commonDirOf({ gitDir }: Repository): DiskPath {
  return diskPath(gitDir, readIfPresent(diskPath(gitDir, 'commondir'))?.toString().trim() ?? '.');
}

export function branchOf({ gitDir }: Repository): string | null {
  return /^ref: refs\/heads\/(.+)/.exec(readIfPresent(diskPath(gitDir, 'HEAD'))?.toString() ?? '')?.[1] ?? null;
}

function ask(gitDir: string, ...args: string[]): string[] {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const options = { encoding: 'utf8', timeout: GIT_LIMIT_MS, windowsHide: true } as const;
  const { status, stdout } = spawnSync('git', ['--git-dir', gitDir, ...args], options);
  return status === 0 ? stdout.split('\n').filter(Boolean) : [];
}

/** A clone of a folder has the remote of that folder. */
function remoteOf(gitDir: DiskPath, hops = 3): string | null {
  const names = ask(gitDir, 'remote');
  const name = ['origin', 'upstream'].find((usual) => names.includes(usual)) ?? names[0];
  const [address] = name ? ask(gitDir, 'remote', 'get-url', '--', name) : [];
  if (!address) return null;
  const source = diskPath(gitDir, '..', address.replace(/^file:\/\//, ''), '.git');
  const isClone = hops > 0 && normalizeRemote(address) === null && statIfPresent(source)?.isDirectory();
  return isClone ? remoteOf(source, hops - 1) : normalizeRemote(address);
}

/** git is asked again only when the repository's settings have changed, or while it has neither. */
export function identityOf(repository: Repository, vault: DiskPath): RepositoryIdentity {
  const common = commonDirOf(repository);
  const config = statIfPresent(diskPath(common, 'config'));
  const stamp = `${config?.ino} ${config?.mtimeMs}`;
  const cache = new DeviceState(vault, 'repository', identitySchema);
  const known = cache.get(common);
  if (known?.stamp === stamp) return known;
  const [first] = ask(common, 'rev-list', '--first-parent', '--max-parents=0', 'HEAD');
  const remote = remoteOf(common);
  const former = known && known.firstCommit === first ? [...known.formerRemotes, known.remote] : [];
  const formerRemotes = [...new Set(former)].flatMap((one) => (one && one !== remote ? [one] : []));
  const found = { stamp, remote, firstCommit: first ?? null, formerRemotes };
  try {
    if (found.remote || found.firstCommit) cache.set(common, found);
  } catch {
    // Reading must work where the device's folder cannot be written.
  }
  return found;
}
