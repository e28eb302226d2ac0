import { parseRawDiff, RAW_DIFF } from '../../core/git/changes.js';
import { commitOf, fileAt, listTree } from '../../core/git/objects.js';
import { requireRepository } from '../../core/git/repository.js';
import { git } from '../../core/git/run.js';
import type { Problem } from '../../core/problem.js';
import { nameOf, POLICY_FILE, SETTINGS_FILE } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { subjectsOf } from './git-subjects.js';
import { judge } from './judge.js';
import { type Policy, policyOrDefault, readPolicy } from './policy.js';
import { indexOfCommit } from './surroundings.js';

const isNothing = (id: string): boolean => /^0*$/.test(id);
const rowsOf = (input: string): string[][] =>
  input
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split(' '));

/** The errors in every one of `commits`, newest first. A secret that a later commit removes is still in the history. */
export async function checkCommits(
  cwd: string,
  prefix: string,
  policy: Policy,
  commits: readonly string[],
  tip: string,
): Promise<Problem[]> {
  if (commits.length === 0) return [];
  // With -c, a merge shows what it holds that none of its parents did.
  const output = await git(cwd, ['diff-tree', '--stdin', '--root', '-r', '-c', ...RAW_DIFF], {
    input: `${commits.join('\n')}\n`,
  });
  const subjects = subjectsOf(cwd, prefix, parseRawDiff(output), (path) => /(?:^|\/)\./.test(path));
  return judge(subjects, {
    policy,
    errorsOnly: true,
    withIndex: async (query) => query(await indexOfCommit(cwd, tip, prefix)),
  });
}

export async function listCommits(cwd: string, ...range: string[]): Promise<string[]> {
  // A replacement object would let a pusher show the hook one commit and store another.
  return (await git(cwd, ['--no-replace-objects', 'rev-list', '--topo-order', '--ignore-missing', ...range, '--']))
    .split('\n')
    .filter(Boolean);
}

/** For the pre-push hook, whose input has a line for each ref: its name and commit here, and its name and commit there. */
export async function checkOutgoing(vault: Vault, remote: string, input: string): Promise<Problem[]> {
  const { top, prefix } = requireRepository(vault.root);
  const problems: Problem[] = [];
  for (const [ours = '', , theirs = ''] of rowsOf(input).map((row) => row.slice(-3))) {
    const commits = isNothing(ours)
      ? []
      : await listCommits(top, ours, '--not', `--remotes=${remote}`, ...(isNothing(theirs) ? [] : [theirs]));
    problems.push(...(await checkCommits(top, prefix, readPolicy(vault.root), commits, ours)));
  }
  return problems;
}

/** For the pre-receive hook, whose input has a line for each ref: its old commit, its new one, and its name. */
export async function checkIncoming(gitDir: string, input: string): Promise<Problem[]> {
  const held = await heldCommit(gitDir);
  const settingsFiles = held
    ? [...(await listTree(gitDir, held)).keys()].filter((path) => nameOf(path) === SETTINGS_FILE)
    : [];
  // Where the vault lies is the server's knowledge too. Without it, everything is checked.
  const prefixes = settingsFiles.length > 0 ? settingsFiles.map((path) => path.slice(0, -SETTINGS_FILE.length)) : [''];
  const problems: Problem[] = [];
  for (const [, pushed = '', ref = ''] of rowsOf(input)) {
    if (isNothing(pushed)) continue;
    if (ref.startsWith('refs/replace/') || (await commitOf(gitDir, pushed)) === null) {
      problems.push({
        path: ref,
        line: 1,
        rule: 'uncheckable',
        severity: 'error',
        message: 'only commits can be pushed here, and no replacements',
      });
      continue;
    }
    const commits = await listCommits(gitDir, pushed, '--not', '--all');
    for (const prefix of prefixes) {
      const policy = policyOrDefault(held ? await fileAt(gitDir, held, prefix + POLICY_FILE) : null);
      problems.push(...(await checkCommits(gitDir, prefix, policy, commits, pushed)));
    }
  }
  return problems;
}

/** The commit whose policy the server goes by: its default branch, or failing that `main`, or its first branch. */
async function heldCommit(gitDir: string): Promise<string | null> {
  const first = (): Promise<string> =>
    git(gitDir, ['for-each-ref', '--count=1', '--format=%(objectname)', 'refs/heads']);
  return (await commitOf(gitDir, 'HEAD')) ?? (await commitOf(gitDir, 'refs/heads/main')) ?? ((await first()) || null);
}
