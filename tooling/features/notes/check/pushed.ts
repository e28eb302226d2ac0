import { type Change, parseRawDiff, RAW_DIFF } from '../../../core/git/changes.js';
import { rememberVaults } from '../../../core/git/hooks.js';
import { commitOf, fileAt, listTree } from '../../../core/git/objects.js';
import { requireRepository } from '../../../core/git/repository.js';
import { git } from '../../../core/git/run.js';
import type { Problem } from '../../../core/problem.js';
import { nameOf, POLICY_FILE, SETTINGS_FILE } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { subjectsOf } from './git-subjects.js';
import { judge } from './judge.js';
import { notEncrypted } from './not-encrypted.js';
import { type Policy, policyOrDefault, readPolicy } from './policy.js';
import { isListed } from './rules/locked.js';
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
  return commits.length === 0 ? [] : judgeChanges(cwd, prefix, policy, await changesIn(cwd, commits), tip);
}

/** A merge shows what it holds that none of its parents did. Each change's `heading` is its commit. */
export async function changesIn(cwd: string, commits: readonly string[]): Promise<Change[]> {
  const input = commits.map((commit) => `${commit}\n`).join('');
  return parseRawDiff(await git(cwd, ['diff-tree', '--stdin', '--root', '-r', '-c', ...RAW_DIFF], { input }));
}

function judgeChanges(
  cwd: string,
  prefix: string,
  policy: Policy,
  changes: readonly Change[],
  tip: string,
): Promise<Problem[]> {
  const subjects = subjectsOf(cwd, prefix, changes, (path) => /(?:^|\/)\./.test(path));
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
  const repository = requireRepository(vault.root);
  const { top, prefix } = repository;
  const problems: Problem[] = [];
  for (const [ours = '', , theirs = ''] of rowsOf(input).map((row) => row.slice(-3))) {
    const commits = isNothing(ours)
      ? []
      : await listCommits(top, ours, '--not', `--remotes=${remote}`, ...(isNothing(theirs) ? [] : [theirs]));
    const changes = await changesIn(top, commits);
    problems.push(...(await notEncrypted(repository, changes)));
    problems.push(...(await judgeChanges(top, prefix, readPolicy(vault.root), changes, ours)));
  }
  return problems;
}

/** For the pre-receive hook, whose input has a line for each ref: its old commit, its new one, and its name. */
export async function checkIncoming(gitDir: string, input: string): Promise<Problem[]> {
  const held = await heldCommit(gitDir);
  const settingsFiles = held
    ? [...(await listTree(gitDir, held)).keys()].filter((path) => nameOf(path) === SETTINGS_FILE)
    : [];
  // The server remembers where a vault lay, so that moving its settings ends no check. With none, everything is checked.
  const vaults = await rememberVaults(
    gitDir,
    settingsFiles.map((path) => path.slice(0, -SETTINGS_FILE.length)),
  );
  const prefixes = vaults.length > 0 ? vaults : [''];
  const problems: Problem[] = [];
  for (const [old, pushed = '', ref = ''] of rowsOf(input)) {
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
      const found = await checkCommits(gitDir, prefix, policy, commits, pushed);
      const isMainLine = held !== null && old === held && found.length === 0;
      problems.push(...(isMainLine ? await checkLockedFiles(gitDir, prefix, policy, held, pushed) : found));
    }
  }
  return problems;
}

/** A merge can bring in a change that the server accepted on another branch, before the file was locked. */
async function checkLockedFiles(
  cwd: string,
  prefix: string,
  policy: Policy,
  old: string,
  tip: string,
): Promise<Problem[]> {
  if (policy.locked.length === 0) return [];
  const changes = parseRawDiff(await git(cwd, ['diff-tree', '-r', ...RAW_DIFF, old, tip])).filter(
    ({ path }) => path.startsWith(prefix) && isListed(policy, path.slice(prefix.length)),
  );
  return judgeChanges(cwd, prefix, policy, changes, tip);
}

/** The commit whose policy the server goes by: its default branch, or failing that `main`, or its first branch. */
async function heldCommit(gitDir: string): Promise<string | null> {
  const first = (): Promise<string> =>
    git(gitDir, ['for-each-ref', '--count=1', '--format=%(objectname)', 'refs/heads']);
  return (await commitOf(gitDir, 'HEAD')) ?? (await commitOf(gitDir, 'refs/heads/main')) ?? ((await first()) || null);
}
