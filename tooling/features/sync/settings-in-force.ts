// A broken settings file must not stop the sync that would bring its repair.
import { checkedOutAt } from '../../core/git/checked-out.js';
import { commitOf } from '../../core/git/objects.js';
import { pathspec } from '../../core/git/repository.js';
import { git } from '../../core/git/run.js';
import type { Problem } from '../../core/problem.js';
import { canReadSettings, unlessBroken } from '../../core/settings/settings.js';
import { type DiskPath, diskPath, POLICY_FILE, SETTINGS_FILE } from '../../core/vault/paths.js';
import { parsePolicy, readPolicy } from '../notes/check/index.js';
import type { Workspace } from './workspace.js';

type Policy = ReturnType<typeof readPolicy>;

const VERSIONS_TRIED = 50;

/** The newest committed policy that can be read, so that a typing slip lifts no rule. */
export async function committedPolicy(workspace: Workspace): Promise<Policy> {
  const { top, prefix } = workspace;
  const path = prefix + POLICY_FILE;
  const log = ['rev-list', `-${VERSIONS_TRIED}`, 'HEAD', '--', pathspec(workspace, POLICY_FILE)];
  const commits = (await commitOf(top, 'HEAD')) ? (await git(top, log)).split('\n').filter(Boolean) : [];
  for (const commit of commits) {
    const file = await checkedOutAt(workspace, commit, path).catch(() => undefined);
    const policy = file === undefined ? undefined : unlessBroken(() => parsePolicy(file?.bytes ?? null));
    if (policy) return policy;
  }
  return parsePolicy(null);
}

export async function policyInForce(workspace: Workspace): Promise<Policy> {
  return unlessBroken(() => readPolicy(diskPath(workspace.top, workspace.prefix))) ?? committedPolicy(workspace);
}

/** What is wrong with the files that cannot be used as they are. */
export async function brokenSettings(root: DiskPath): Promise<Problem[]> {
  const files = [
    ...(canReadSettings(root) ? [] : [SETTINGS_FILE]),
    ...(unlessBroken(() => readPolicy(root)) ? [] : [POLICY_FILE]),
  ];
  if (files.length === 0) return [];
  const { settingsProblemsIn } = await import('../../core/settings/problems.js');
  return settingsProblemsIn(root, files).filter(({ severity }) => severity === 'error');
}
