import { CairnError } from '../../../core/errors.js';
import { parseRawDiff, RAW_DIFF } from '../../../core/git/changes.js';
import { whenUnlocked } from '../../../core/git/index-lock.js';
import { updateIndex } from '../../../core/git/objects.js';
import { pathspec } from '../../../core/git/repository.js';
import { filtersOf } from '../../../core/git/rules.js';
import { type GitOptions, git, nulFields, nulList, tryGit } from '../../../core/git/run.js';
import { reasonIn } from '../../../core/git/scratch-tree.js';
import type { Problem } from '../../../core/problem.js';
import { shellWord } from '../../../core/text/shell-word.js';
import { folderOf } from '../../../core/vault/paths.js';
import { outsideSparseFolders } from '../checkout/index-flags.js';
import { speaksOf } from '../remote-errors.js';
import type { Workspace } from '../workspace.js';
import { notSynced } from './not-synced.js';

/** After so many files a filter counts as out of order. */
const MAX_FAILURES = 8;

/** For a command that stores no file, but runs filters to see which have changed. */
export const despiteFilters = ({ config, env }: Workspace): GitOptions => ({
  env,
  config: config.namesIn('filter').map((name) => `filter.${name}.required=false`),
});

/** Adds all of the vault to git's index. A file that git cannot add stops no other, and is returned. */
export async function stageVault(workspace: Workspace): Promise<Problem[]> {
  await forgetStagedStats(workspace);
  const fatal = new Map<string, string>();
  for (let round = 1; ; round++) {
    const stderr = await addAllBut(workspace, [...fatal.keys()]);
    // An editor's temporary file can vanish between git's listing and its reading.
    if (/No such file or directory|short read/.test(stderr) && round <= 3) continue;
    const lastWords = /^fatal: .*/m.exec(stderr)?.[0];
    if (lastWords === undefined) return leftOut(workspace, stderr, fatal);
    const waiting = (await unstaged(workspace)).filter((path) => !fatal.has(path));
    const named = waiting.filter((path) => speaksOf(lastWords, path));
    const filtered = named.length > 0 && round < MAX_FAILURES ? [] : (await filtersOf(workspace.top, waiting)).keys();
    const failed = [...named, ...filtered];
    if (failed.length === 0) throw new CairnError('git-failed', `git add failed: ${stderr}`);
    for (const path of failed) fatal.set(path, reasonIn(stderr));
  }
}

/** A file that was staged before its filter applied looks unchanged to git, which would commit it in the clear. */
async function forgetStagedStats(workspace: Workspace): Promise<void> {
  const { top, config } = workspace;
  if (config.namesIn('filter').length === 0) return;
  const staged = parseRawDiff(await git(top, ['diff', '--cached', ...RAW_DIFF, '--', pathspec(workspace)]));
  const filters = await filtersOf(
    top,
    staged.map(({ path }) => path),
  );
  await updateIndex(
    top,
    staged.filter(({ path }) => filters.has(path)).map(({ path, after }) => [path, after]),
  );
}

/** Returns what git complained of. */
function addAllBut(workspace: Workspace, excluded: readonly string[]): Promise<string> {
  const { top, env, config } = workspace;
  return whenUnlocked(async () => {
    const { code, stderr } = await tryGit(
      top,
      ['add', '--all', '--ignore-errors', '--pathspec-from-file=-', '--pathspec-file-nul'],
      {
        env,
        config: ['core.quotePath=false', ...config.requiredFilters('clean')],
        input: nulList([pathspec(workspace), ...excluded.map((path) => `:(exclude,literal)${path}`)]),
      },
    );
    if (/\.lock': File exists/.test(stderr)) throw new Error(stderr);
    return code === 0 ? '' : stderr;
  });
}

async function unstaged(workspace: Workspace): Promise<string[]> {
  const commands = [
    ['diff-files', '--name-only', '--ignore-submodules'],
    ['ls-files', '--others', '--exclude-standard'],
  ];
  const lists = await Promise.all(
    commands.map((command) =>
      git(workspace.top, [...command, '-z', '--', pathspec(workspace)], despiteFilters(workspace)),
    ),
  );
  return lists.flatMap(nulFields);
}

async function leftOut(workspace: Workspace, stderr: string, fatal: ReadonlyMap<string, string>): Promise<Problem[]> {
  const isSparse = workspace.config.isOn('core.sparsecheckout');
  const problems = [...fatal].map(([path, reason]) =>
    notSynced(workspace, path, `git cannot store it (${reason}), so it stays on this device`, 'error'),
  );
  const paths = stderr === '' && !isSparse ? [] : (await unstaged(workspace)).filter((path) => !fatal.has(path));
  const outside = await outsideSparseFolders(workspace, paths);
  const taken = outside.size > 0 ? new Set(nulFields(await git(workspace.top, ['ls-files', '-z']))) : undefined;
  const lines = stderr.split('\n');
  for (const path of paths) {
    const complaint = lines.find((line) => line.startsWith('error: ') && speaksOf(line, path));
    const advice = `git sparse-checkout add ${shellWord(folderOf(path))}`;
    const reason = outside.has(path)
      ? `it lies outside this sparse clone's folders (\`${advice}\` takes it in${taken?.has(path) ? ', and it then replaces the shared note of that name' : ''})`
      : path.endsWith('/')
        ? 'it is a git repository of its own'
        : complaint && `git cannot add it (${reasonIn(complaint)})`;
    if (reason) problems.push(notSynced(workspace, path.replace(/\/$/, ''), `${reason}, so it stays on this device`));
  }
  return problems;
}
