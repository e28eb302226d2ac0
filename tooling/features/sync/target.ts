// Where `git pull` would take from, and where `git push` would send.
import type { GitConfig } from '../../core/git/config.js';
import { git } from '../../core/git/run.js';
import { shellWord } from '../../core/text/shell-word.js';
import { listBranches, type RemoteBranch } from './remote.js';
import type { Workspace } from './workspace.js';

export interface Target {
  branch: string;
  source: RemoteBranch;
  /** Or why git would not push. */
  destination: RemoteBranch | string;
  /** The branch does not track the source yet. */
  isNew: boolean;
}

const HEADS = 'refs/heads/';
export const branchName = (ref: string): string => ref.replace(/^refs\/heads\//, '');

/** Null in a repository that has none to choose. */
export function remoteOf(config: GitConfig, branch: string): string | null {
  const names = config.namesIn('remote').filter((name) => config.get(`remote.${name}.url`));
  const tracked = config.get(`branch.${branch}.remote`);
  if (tracked && tracked !== '.') return tracked;
  return (
    pushRemoteOf(config, branch) ?? (names.length === 1 ? names[0] : names.find((name) => name === 'origin')) ?? null
  );
}

const pushRemoteOf = (config: GitConfig, branch: string): string | undefined =>
  config.get(`branch.${branch}.pushremote`) ?? config.get('remote.pushdefault');

/** A first sync may rename the branch, to join the one that the remote has. */
export async function findTarget(workspace: Workspace, current: string, remote: string): Promise<Target> {
  const { config } = workspace;
  const tracked = config.get(`branch.${current}.remote`) === remote ? config.get(`branch.${current}.merge`) : undefined;
  const branch = tracked ? current : await joinedBranch(workspace, current, remote);
  const source = { remote, ref: tracked ?? HEADS + branch };
  return { branch, source, destination: destinationOf(config, branch, source), isNew: !tracked };
}

/** For a branch that the remote has no more. Null unless it was the main one, and another has taken its place. */
export async function successorOf(workspace: Workspace, { branch, source }: Target): Promise<Target | null> {
  const joined = await joinedBranch(workspace, branch, source.remote);
  const next = { remote: source.remote, ref: HEADS + joined };
  return joined === branch
    ? null
    : { branch: joined, source: next, destination: destinationOf(workspace.config, joined, next), isNew: true };
}

export async function track({ top }: Workspace, { branch, source }: Target): Promise<void> {
  await git(top, ['config', `branch.${branch}.remote`, source.remote]);
  await git(top, ['config', `branch.${branch}.merge`, source.ref]);
}

/** Two devices whose git has different default names would otherwise never meet. */
async function joinedBranch(workspace: Workspace, branch: string, remote: string): Promise<string> {
  const { top, config } = workspace;
  const { names, main } = await listBranches(workspace, remote);
  if (main === undefined || names.includes(branch)) return branch;
  const others = (await git(top, ['for-each-ref', '--format=%(refname)', HEADS]))
    .split('\n')
    .map(branchName)
    .filter((name) => name !== '' && name !== branch);
  const hasMainName = ['main', 'master', config.get('init.defaultbranch')].includes(branch);
  const isTopic =
    others.some((name) => name === main || config.get(`branch.${name}.remote`) === remote) ||
    (others.length > 0 && !hasMainName);
  if (isTopic) return branch;
  await git(top, ['branch', '--move', '--', main]);
  return main;
}

function destinationOf(config: GitConfig, branch: string, source: RemoteBranch): RemoteBranch | string {
  const remote = pushRemoteOf(config, branch) ?? source.remote;
  const own = HEADS + branch;
  const refspecs = config.all(`remote.${remote}.push`);
  if (refspecs.length > 0) {
    const ref = refspecs.map((refspec) => mappedBy(refspec, own)).find(Boolean);
    return ref ? { remote, ref } : `remote.${remote}.push names no place for the branch ${branch}. Add one.`;
  }
  const mode = config.get('push.default') ?? 'simple';
  if (mode === 'nothing')
    return "git's push.default is nothing. Run `git config push.default simple` to let this repository push.";
  if (remote !== source.remote || /^(?:current|matching)$/.test(mode)) return { remote, ref: own };
  if (source.ref === own || /^(?:upstream|tracking)$/.test(mode)) return source;
  const theirs = branchName(source.ref);
  return (
    `your branch ${branch} follows ${remote}/${theirs}, which has another name, and \`git push\` refuses that too. ` +
    `To give it a branch of its own there, run \`git push -u ${shellWord(remote)} HEAD\`. ` +
    `To push it to ${theirs}, run \`git config push.default upstream\`.`
  );
}

/** Where a refspec sends a branch, if it speaks of it. */
function mappedBy(refspec: string, own: string): string | undefined {
  const full = (name: string): string =>
    name === 'HEAD' || name === '' ? own : name.startsWith('refs/') ? name : HEADS + name;
  const [from = '', to = from] = refspec.replace(/^\+/, '').split(':');
  const [start = '', end] = full(from).split('*');
  if (end === undefined) return start === own ? full(to) : undefined;
  const middle = own.slice(start.length, own.length - end.length);
  return own === start + middle + end ? full(to).replace('*', () => middle) : undefined;
}
