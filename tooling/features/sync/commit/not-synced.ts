import type { Repository } from '../../../core/git/repository.js';
import type { Problem, Severity } from '../../../core/problem.js';
import type { Workspace } from '../workspace.js';

/** `path` starts at the top of the repository. */
export function notSynced(
  { prefix }: Repository,
  path: string,
  message: string,
  severity: Severity = 'warning',
): Problem {
  return {
    path: path.startsWith(prefix) ? path.slice(prefix.length) : path,
    line: 1,
    rule: 'not-synced',
    severity,
    message,
  };
}

export const apartProblems = (workspace: Workspace): Problem[] =>
  workspace.state.values.apart.map(({ path, reason }) => notSynced(workspace, path, reason));
