// What `.gitattributes` and `.gitignore` say of a path. git is asked, since the person's own settings count too.
import { CairnError } from '../errors.js';
import { fromBytes } from '../vault/name-bytes.js';
import { type Change, parseRawDiff, RAW_DIFF, type TreeEntry } from './changes.js';
import { emptyTree } from './objects.js';
import { type GitOptions, git, nulFields, nulList, tryGit } from './run.js';

export const ATTRIBUTES_FILE = '.gitattributes';
export const IGNORE_FILE = '.gitignore';

/** As pathspecs. */
export const RULE_FILES = [ATTRIBUTES_FILE, IGNORE_FILE].map((name) => `:(glob)**/${name}`);

export const isRuleFile = (path: string): boolean => /(?:^|\/)\.git(?:attributes|ignore)$/.test(path);

/** Git LFS keeps a file elsewhere. Any other filter may be there to hide it. */
export const mayEncrypt = (filter: string | undefined): filter is string => filter !== undefined && filter !== 'lfs';

/** The rule files of a commit or a tree, by path. */
export async function ruleFilesOf(cwd: string, tree: string): Promise<Map<string, TreeEntry | null>> {
  return new Map((await ruleChangesBetween(cwd, await emptyTree(cwd), tree)).map(({ path, after }) => [path, after]));
}

export async function ruleChangesBetween(cwd: string, from: string, to: string): Promise<Change[]> {
  return parseRawDiff(await git(cwd, ['diff-tree', '-r', ...RAW_DIFF, from, to, '--', ...RULE_FILES]));
}

/** With `staged`, the rule files are read from git's index. */
type AttributeOptions = GitOptions & { staged?: boolean };

/** The value of one attribute for each path that has it: `set`, `unset` or a name. */
export async function attributeOf(
  cwd: string,
  name: string,
  paths: readonly string[],
  { staged, ...options }: AttributeOptions = {},
): Promise<Map<string, string>> {
  if (paths.length === 0) return new Map();
  const fields = nulFields(
    await git(cwd, ['check-attr', '-z', '--stdin', ...(staged ? ['--cached'] : []), name], {
      ...options,
      input: nulList(paths),
    }),
  );
  const values = paths.map((path, at): [string, string] => [path, fields[at * 3 + 2] ?? 'unspecified']);
  return new Map(values.filter(([, value]) => value !== 'unspecified'));
}

/** The filter of each path that has one. */
export async function filtersOf(
  cwd: string,
  paths: readonly string[],
  options?: AttributeOptions,
): Promise<Map<string, string>> {
  const values = await attributeOf(cwd, 'filter', paths, options);
  return new Map([...values].filter(([, value]) => !/^(?:set|unset|)$/.test(value)));
}

export interface IgnoreRule {
  /** The file that holds it. */
  source: string;
  pattern: string;
}

/** The rule that ignores each path that has one, whether or not git tracks it. A folder's path ends in `/`. */
export async function ignoredAmong(
  cwd: string,
  paths: readonly string[],
  options: GitOptions = {},
): Promise<Map<string, IgnoreRule>> {
  if (paths.length === 0) return new Map();
  const { code, stdout, stderr } = await tryGit(
    cwd,
    ['check-ignore', '-z', '--stdin', '--no-index', '--verbose', '--non-matching'],
    // A name that starts with a colon would be read as a pattern.
    { ...options, input: nulList(paths.map((path) => `./${path}`)) },
  );
  if (code > 1) throw new CairnError('git-failed', `git check-ignore failed: ${stderr}`);
  const fields = nulFields(fromBytes(stdout));
  return new Map(
    paths.flatMap((path, at): [string, IgnoreRule][] => {
      const [source = '', , pattern = ''] = fields.slice(at * 4, at * 4 + 3);
      return pattern === '' || pattern.startsWith('!') ? [] : [[path, { source, pattern }]];
    }),
  );
}

const escaped = (path: string): string => `/${path.replace(/[*?[\\]/g, '\\$&')}`;

/** A line for an ignore file that matches this path alone. No line can spell a line feed, so any character stands for it. */
export const ignoreLine = (path: string): string =>
  escaped(path)
    .replace(/[\r\n]/g, '?')
    .replace(/ $/, '\\ ');

/** A line for an attributes file about this path alone, or about all in it when it ends in `/`. */
export function attributesLine(path: string, attributes: string): string {
  const pattern = escaped(path)
    .replace(/\/$/, '/**')
    .replace(/\p{Cc}/gu, '?');
  return `${/[\s"]/.test(pattern) ? `"${pattern.replace(/["\\]/g, '\\$&')}"` : pattern} ${attributes}`;
}
