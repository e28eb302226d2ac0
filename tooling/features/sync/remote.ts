import { CairnError, messageOf } from '../../core/errors.js';
import { gitClient } from '../../core/git/client.js';
import { whenUnlocked } from '../../core/git/index-lock.js';
import { commitOf } from '../../core/git/objects.js';
import { git } from '../../core/git/run.js';
import { redactSecrets } from '../../core/text/secrets.js';
import type { Upstream } from './preflight.js';
import type { Workspace } from './workspace.js';

/** With nobody at the terminal, a remote that says nothing for this long counts as unreachable. */
const SILENCE_LIMIT_MS = 120_000;

const LOGIN_REFUSED =
  /Authentication failed|Permission denied|could not read (?:Username|Password)|returned error: 40[13]|Host key verification failed|access denied/i;
const UNREACHABLE =
  /Could not resolve|Failed to connect|Couldn't connect|Connection (?:refused|reset|timed out)|unreachable|No route|timed? ?out|Empty reply|hung up|does not appear to be a git|returned error: 5\d\d/i;
const OVERTAKEN =
  /fetch first|non-fast-forward|stale info|failed to update ref|cannot lock ref|failed to lock|incorrect old value/;

/** The branch that a vault syncs with. */
export class Remote {
  constructor(
    private readonly workspace: Workspace,
    private readonly upstream: Upstream,
    private readonly unattended: boolean,
  ) {}

  /** The branch's commit there, or null when it does not exist yet. */
  async fetch(): Promise<string | null> {
    const { remote, ref } = this.upstream;
    const tracking = `refs/remotes/${remote.replace(/[^\w-]/g, '-')}/${ref.replace(/^refs\/heads\//, '')}`;
    try {
      // simple-git waits 50 ms after a command that prints nothing.
      await whenUnlocked(() =>
        this.client().raw(['fetch', '--verbose', '--progress', '--no-tags', '--', remote, `+${ref}:${tracking}`]),
      );
    } catch (error) {
      if (messageOf(error).includes("couldn't find remote ref")) return null;
      throw this.explain(error);
    }
    return commitOf(this.workspace.top, tracking);
  }

  /** Never forces. Returns false when another device pushed first. */
  async push(commit: string): Promise<boolean> {
    const { remote, ref } = this.upstream;
    try {
      await this.client().raw(['push', '--porcelain', '--progress', '--', remote, `${commit}:${ref}`]);
      return true;
    } catch (error) {
      if (OVERTAKEN.test(messageOf(error)) && !messageOf(error).includes('hook declined')) return false;
      throw this.explain(error);
    }
  }

  async track(branch: string): Promise<void> {
    const { remote, ref, isSet } = this.upstream;
    for (const [key, value] of isSet
      ? []
      : [
          ['remote', remote],
          ['merge', ref],
        ])
      await git(this.workspace.top, ['config', `branch.${branch}.${key}`, value ?? '']);
  }

  private client(): ReturnType<typeof gitClient> {
    const { top, env } = this.workspace;
    return this.unattended
      ? gitClient(top, { ...env, GIT_TERMINAL_PROMPT: '0' }, SILENCE_LIMIT_MS)
      : gitClient(top, env);
  }

  private explain(error: unknown): CairnError {
    if (error instanceof CairnError) return error;
    const { remote } = this.upstream;
    const isProgress =
      /^(?:remote: )?(?:Enumerating|Counting|Compressing|Writing|Receiving|Resolving|Delta|Total|Done|To |hint:|$)/;
    const lines = messageOf(error)
      .split(/[\r\n]+/)
      .map((line) => line.trimEnd());
    const details = redactSecrets(lines.filter((line) => !isProgress.test(line)).join('\n')).text;
    if (details.includes('hook declined'))
      return new CairnError('blocked', `${remote} refused the push. Your work is committed here.\n${details}`);
    if (LOGIN_REFUSED.test(details)) {
      return new CairnError(
        'login-refused',
        `${remote} refused your login. Your work is committed here. Renew your token or SSH key, and test it with \`git fetch ${remote}\`.\n${details}`,
      );
    }
    if (UNREACHABLE.test(details)) {
      return new CairnError(
        'offline',
        `${remote} cannot be reached; you may be offline. Your work is committed here, and the next sync will push it.\n${details}`,
      );
    }
    return new CairnError('remote-failed', `Could not sync with ${remote}. Your work is committed here.\n${details}`);
  }
}
