import { messageOf } from '../../core/errors.js';
import { gitClient } from '../../core/git/client.js';
import { commonDirOf, normalizeRemote } from '../../core/git/identity.js';
import { whenUnlocked } from '../../core/git/index-lock.js';
import { commitOf } from '../../core/git/objects.js';
import { ATTRIBUTES_FILE } from '../../core/git/rules.js';
import { gitOrNull, tryGit } from '../../core/git/run.js';
import { reasonIn } from '../../core/git/scratch-tree.js';
import { redactSecrets } from '../../core/text/secrets.js';
import { readIfPresent, statIfPresent } from '../../core/vault/files.js';
import { diskPath } from '../../core/vault/paths.js';
import { explain, isOvertaken } from './remote-errors.js';
import type { Workspace } from './workspace.js';

export interface RemoteBranch {
  remote: string;
  /** The branch's full name there. */
  ref: string;
}

/** With nobody at the terminal, a remote that says nothing for this long counts as unreachable. */
const SILENCE_LIMIT_MS = 120_000;

/** An earlier tip matters only if it has been merged since the last sync, whose own is known. */
const LOGGED_TIPS = 200;

const clientFor = ({ top, env, unattended }: Workspace): ReturnType<typeof gitClient> =>
  gitClient(top, env, unattended ? SILENCE_LIMIT_MS : undefined);

/** `main` is the default branch. A bare repository's HEAD often names one that was never pushed. */
export async function listBranches(workspace: Workspace, remote: string): Promise<{ names: string[]; main?: string }> {
  const listed = await clientFor(workspace)
    .raw(['ls-remote', '--symref', '--', remote, 'HEAD', 'refs/heads/*'])
    .catch((error: unknown) => Promise.reject(explain(remote, error)));
  const names = [...listed.matchAll(/^[\da-f]+\trefs\/heads\/(.+)$/gm)].map(([, name = '']) => name);
  const head = /^ref: refs\/heads\/(.+)\tHEAD$/m.exec(listed)?.[1];
  const likely = [head, 'main', 'master', names.length === 1 ? names[0] : undefined];
  return { names, main: likely.find((name) => name !== undefined && names.includes(name)) };
}

/** One branch of a remote. */
export class Remote {
  readonly name: string;
  /** The ref in which git keeps that branch here. */
  private readonly tracking: string;
  private readonly url: string;
  private beforeFetch: string | null = null;

  constructor(
    private readonly workspace: Workspace,
    private readonly branch: RemoteBranch,
  ) {
    const { remote, ref } = branch;
    const url = workspace.config.get(`remote.${remote}.url`);
    this.name = remote;
    this.url = url ?? remote;
    this.tracking = `refs/remotes/${url ? remote : remote.replace(/[^\w-]/g, '-')}/${ref.replace(/^refs\/heads\//, '')}`;
  }

  /** The branch's commit there, or null when it does not exist yet. */
  async fetch(...options: string[]): Promise<string | null> {
    const { top } = this.workspace;
    const refspec = `+${this.branch.ref}:${this.tracking}`;
    this.beforeFetch ??= await commitOf(top, this.tracking);
    try {
      // simple-git waits 50 ms after a command that prints nothing.
      const flags = ['--verbose', '--progress', '--no-tags', '--no-recurse-submodules', ...options];
      await whenUnlocked(() => clientFor(this.workspace).raw(['fetch', ...flags, '--', this.name, refspec]));
    } catch (error) {
      if (messageOf(error).includes("couldn't find remote ref")) return null;
      throw explain(this.name, error);
    }
    return commitOf(top, this.tracking);
  }

  /** Never forces. Returns false when another device pushed first. */
  async push(commit: string): Promise<boolean> {
    try {
      await clientFor(this.workspace).raw([
        'push',
        '--porcelain',
        '--progress',
        '--',
        this.name,
        `${commit}:${this.branch.ref}`,
      ]);
      return true;
    } catch (error) {
      if (isOvertaken(error)) return false;
      throw explain(this.name, error);
    }
  }

  /** Does the work of Git LFS's own hook, which it installs only where there is none. Returns why it failed, if it did. */
  async uploadLargeFiles(commit: string, theirs: string | null): Promise<string | null> {
    const { top, config, env } = this.workspace;
    const isInUse =
      statIfPresent(diskPath(commonDirOf(this.workspace), 'lfs', 'objects')) ??
      readIfPresent(diskPath(top, ATTRIBUTES_FILE))?.includes('filter=lfs');
    if (!isInUse || !config.canFilter('lfs', 'clean')) return null;
    const input = `${commit} ${commit} ${this.branch.ref} ${theirs ?? '0'.repeat(commit.length)}\n`;
    const { code, stderr } = await tryGit(top, ['lfs', 'pre-push', this.name, this.url], { env, input });
    return code === 0 ? null : redactSecrets(reasonIn(stderr)).text;
  }

  /** The commits at which this device has seen the branch. An editor's own fetch may have moved the ref long ago. */
  async earlierTips(): Promise<string[]> {
    const { top } = this.workspace;
    const logged =
      (await gitOrNull(top, ['rev-list', '--walk-reflogs', `-${LOGGED_TIPS}`, this.tracking, '--']))?.split('\n') ?? [];
    // A clone logs nothing, so its commit is only the starting point of the oldest entry.
    const cloned = await commitOf(top, `${this.tracking}@{${logged.length}}`);
    return [...new Set([...logged, cloned, this.beforeFetch, this.lastSeen()?.commit])].flatMap((tip) => tip || []);
  }

  /** Where this device last saw the branch, which tells one that is gone from one that is new. */
  async lastTip(): Promise<string | null> {
    return (await commitOf(this.workspace.top, this.tracking)) ?? this.lastSeen()?.commit ?? null;
  }

  /** The name stands for another address than at the last sync. */
  hasMoved(): boolean {
    return (this.lastSeen()?.address ?? this.address()) !== this.address();
  }

  /** This branch goes on with the history of one that has gone. */
  takeOverFrom(old: Remote, commit: string): void {
    this.remember(commit, old.lastSeen()?.address);
  }

  remember(commit: string, address = this.address()): void {
    const { state } = this.workspace;
    const others = state.values.seen.filter(({ branch }) => branch !== this.tracking);
    state.update({ seen: [...others, { branch: this.tracking, address, commit }] });
  }

  private lastSeen(): { address: string; commit: string } | undefined {
    return this.workspace.state.values.seen.find(({ branch }) => branch === this.tracking);
  }

  private address(): string {
    return normalizeRemote(this.url) ?? this.url;
  }
}
