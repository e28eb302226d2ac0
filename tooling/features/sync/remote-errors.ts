import { CairnError, messageOf } from '../../core/errors.js';
import { redactSecrets } from '../../core/text/secrets.js';

const LOGIN_REFUSED =
  /Authentication failed|Permission denied|could not read (?:Username|Password)|returned error: 40[13]|Host key verification failed|access denied/i;
const UNREACHABLE =
  /Could not resolve|Failed to connect|Couldn't connect|Connection (?:refused|reset|timed out|closed)|unreachable|No route|timed? ?out|Empty reply|hung up|does not appear to be a git|returned error: 5\d\d/i;
const OVERTAKEN =
  /fetch first|non-fast-forward|stale info|failed to update ref|cannot lock ref|failed to lock|incorrect old value/;
const DECLINED = /hook declined|push declined/;
const PROGRESS =
  /^(?:remote: )?(?:Enumerating|Counting|Compressing|Writing|Receiving|Resolving|Delta|Total|Done|To |hint:|$)/;

/** Another device pushed first. */
export const isOvertaken = (error: unknown): boolean =>
  OVERTAKEN.test(messageOf(error)) && !DECLINED.test(messageOf(error));

export function explain(remote: string, error: unknown): CairnError {
  if (error instanceof CairnError) return error;
  const lines = messageOf(error)
    .split(/[\r\n]+/)
    .map((line) => line.trimEnd());
  const details = redactSecrets(lines.filter((line) => !PROGRESS.test(line)).join('\n')).text;
  if (DECLINED.test(details))
    return new CairnError('blocked', `${remote} refused the push. Your work is committed here.\n${details}`);
  if (LOGIN_REFUSED.test(details)) {
    return new CairnError(
      'login-refused',
      `${remote} refused your login. Your work is committed here. Renew your token or SSH key, and test it with \`git fetch ${remote}\`.\n${details}`,
    );
  }
  // git hangs up itself when a submodule has not been pushed.
  if (UNREACHABLE.test(details) && !details.includes('submodule paths')) {
    return new CairnError(
      'offline',
      `${remote} cannot be reached; you may be offline. Your work is committed here, and the next sync will push it.\n${details}`,
    );
  }
  return new CairnError('remote-failed', `Could not sync with ${remote}. Your work is committed here.\n${details}`);
}

/** Whether a line of git's, or of a server's, speaks of this very path. */
export function speaksOf(line: string, path: string): boolean {
  const parts = line.split(path);
  return parts.some(
    (after, at) => at > 0 && /(?:^|[\s'"`(])$/.test(parts[at - 1] ?? '') && /^(?:$|[\s'"`:,)]|\.(?:\s|$))/.test(after),
  );
}
