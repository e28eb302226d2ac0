import { nulFields } from './run.js';

export interface TreeEntry {
  mode: string;
  id: string;
}

/** One path in `git diff --raw`. A side is null where the file does not exist. */
export interface Change {
  path: string;
  /** The old path, if the file was renamed. */
  from?: string;
  before: TreeEntry | null;
  after: TreeEntry | null;
  /** For a merge: the file in each parent after the first. */
  others: (TreeEntry | null)[];
  /** The line that git printed ahead of this change, such as a commit's id. */
  heading?: string;
}

export const RAW = ['--raw', '-z', '--no-abbrev', '--no-ext-diff', '--ignore-submodules=none'];
export const RAW_DIFF = [...RAW, '--no-renames'];

export function parseRawDiff(output: string): Change[] {
  const fields = nulFields(output);
  const changes: Change[] = [];
  let heading: string | undefined;
  for (let at = 0; at < fields.length; at++) {
    // One colon for each parent, then the modes, the ids and the status.
    const [, colons, rest = ''] = /^\n?(:+)(.*)$/.exec(fields[at] ?? '') ?? [];
    if (colons === undefined) {
      heading = fields[at] || heading;
      continue;
    }
    const words = rest.split(' ');
    const sides = colons.length + 1;
    const [before = null, ...others] = words
      .slice(0, sides)
      .map((mode, side) => (mode === '000000' ? null : { mode, id: words[sides + side] ?? '' }));
    const from = sides === 2 && /^[RC]/.test(words.at(-1) ?? '') ? fields[++at] : undefined;
    changes.push({ path: fields[++at] ?? '', from, before, after: others.pop() ?? null, others, heading });
  }
  return changes;
}

/** The output of `ls-files -z --stage`. */
export function parseIndex(output: string): Map<string, TreeEntry> {
  return new Map(
    nulFields(output).map((line) => {
      const [mode = '', id = ''] = line.split(' ', 2);
      return [line.slice(line.indexOf('\t') + 1), { mode, id }];
    }),
  );
}

/** Not a symbolic link or a submodule. */
export function isRegularFile(entry: TreeEntry | null | undefined): entry is TreeEntry {
  return entry?.mode.startsWith('100') ?? false;
}

export function isSubmodule(entry: TreeEntry | null): boolean {
  return entry?.mode === '160000';
}

export function sameEntry(a: TreeEntry | null, b: TreeEntry | null): boolean {
  return a?.id === b?.id && a?.mode === b?.mode;
}
