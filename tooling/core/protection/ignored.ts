import { commonDirOf } from '../git/identity.js';
import type { Repository } from '../git/repository.js';
import { IGNORE_FILE, type IgnoreRule, ignoredAmong, ignoreLine } from '../git/rules.js';
import { type GitOptions, git, nulFields } from '../git/run.js';
import { diskPath, nameOf } from '../vault/paths.js';
import { askAfter } from './git-view.js';
import type { Guard, Place, Transfer } from './guard.js';
import { lineRule } from './rule-files.js';

/** The files that git would leave out of a commit. A rule means nothing for one that it tracks. */
export async function keptOut(
  cwd: string,
  paths: readonly string[],
  options?: GitOptions,
): Promise<Map<string, IgnoreRule>> {
  const rules = await ignoredAmong(cwd, paths, options);
  if (rules.size > 0) for (const path of nulFields(await git(cwd, ['ls-files', '-z'], options))) rules.delete(path);
  return rules;
}

/** The tracked files whose edits git was told to overlook, by skip-worktree or assume-unchanged. */
export async function overlooked(cwd: string): Promise<Set<string>> {
  const lines = nulFields(await git(cwd, ['ls-files', '-v', '-z']));
  return new Set(lines.filter((line) => /^[Sa-z]/.test(line)).map((line) => line.slice(2)));
}

export const patternFor = ({ path, glob = '' }: Place, prefix = ''): string => ignoreLine(prefix + path) + glob;

export function ignoredByGit(repository: Repository, all: readonly Transfer[]): Guard {
  const { top, prefix } = repository;
  const root = diskPath(top, prefix);
  const patterns = new Map<string, string>();
  return {
    state: 'ignored by git',
    async before(paths) {
      const [rules, unseen] = await Promise.all([keptOut(root, paths), overlooked(root)]);
      const values = new Map(paths.filter((path) => unseen.has(path)).map((path) => [path, 'device']));
      for (const [path, { source, pattern }] of rules) {
        patterns.set(path, pattern);
        // The person's global file may be called .gitignore too, but git gives its whole path.
        values.set(path, nameOf(source) === IGNORE_FILE && !/^(?:\/|\w:)/.test(source) ? 'shared' : 'device');
      }
      return values;
    },
    async exposed(files) {
      const targets = files.map(([, to]) => to);
      const ignored = await askAfter(repository, all, (cwd, options) => keptOut(cwd, targets, options));
      return files.filter(([, to]) => !ignored.has(to));
    },
    globOf: (from) => nameOf(patterns.get(from) ?? '') || undefined,
    ruleFor(place, _from, value) {
      // .gitignore is pushed, and a private file's name may say too much.
      return value === 'shared' && place.path.endsWith('/')
        ? lineRule(diskPath(root, IGNORE_FILE), patternFor(place))
        : lineRule(diskPath(commonDirOf(repository), 'info', 'exclude'), patternFor(place, prefix));
    },
  };
}
