// A broken settings file must not stop the sync that would bring its repair.
import { CairnError } from '../../core/errors.js';
import { commitOf, listTree } from '../../core/git/objects.js';
import { pathspec } from '../../core/git/repository.js';
import { git } from '../../core/git/run.js';
import { ScratchTree } from '../../core/git/scratch-tree.js';
import type { Problem } from '../../core/problem.js';
import { readSettings } from '../../core/settings/settings.js';
import { type DiskPath, diskPath, POLICY_FILE, SETTINGS_FILE } from '../../core/vault/paths.js';
import { parsePolicy, readPolicy } from '../notes/check/index.js';
import type { Workspace } from './workspace.js';

type Policy = ReturnType<typeof readPolicy>;

const VERSIONS_TRIED = 50;

function unlessBroken<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof CairnError && error.code === 'bad-settings') return undefined;
    throw error;
  }
}

/** The newest committed policy that can be read, so that a typing slip lifts no rule. */
export async function committedPolicy(workspace: Workspace): Promise<Policy> {
  const { top, prefix } = workspace;
  const path = prefix + POLICY_FILE;
  const log = ['rev-list', `-${VERSIONS_TRIED}`, 'HEAD', '--', pathspec(workspace, POLICY_FILE)];
  const commits = (await commitOf(top, 'HEAD')) ? (await git(top, log)).split('\n').filter(Boolean) : [];
  for (const commit of commits) {
    const entry = (await listTree(top, commit)).get(path);
    const bytes = entry
      ? await (await ScratchTree.of(workspace, commit)).read(path, entry).catch(() => undefined)
      : null;
    const policy = bytes === undefined ? undefined : unlessBroken(() => parsePolicy(bytes));
    if (policy) return policy;
  }
  return parsePolicy(null);
}

export async function policyInForce(workspace: Workspace): Promise<Policy> {
  return unlessBroken(() => readPolicy(diskPath(workspace.top, workspace.prefix))) ?? committedPolicy(workspace);
}

export const canReadSettings = (root: DiskPath): boolean => unlessBroken(() => readSettings(root)) !== undefined;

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
