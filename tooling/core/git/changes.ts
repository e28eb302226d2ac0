import { nulFields } from './run.js';

export interface TreeEntry {
  mode: string;
  id: string;
}

/** One path in `git diff --raw`. A side is null where the file does not exist. */
export interface Change {
  path: string;
  before: TreeEntry | null;
  after: TreeEntry | null;
}

export const RAW_DIFF = ['--raw', '-z', '--no-abbrev', '--no-renames'];

export function parseRawDiff(output: string): Change[] {
  const fields = nulFields(output);
  const entry = (mode = '', id = ''): TreeEntry | null => (mode === '000000' ? null : { mode, id });
  const changes: Change[] = [];
  for (let at = 0; at + 1 < fields.length; at += 2) {
    const [modeBefore, modeAfter, idBefore, idAfter] = fields[at]?.slice(1).split(' ') ?? [];
    changes.push({ path: fields[at + 1] ?? '', before: entry(modeBefore, idBefore), after: entry(modeAfter, idAfter) });
  }
  return changes;
}

/** Not a symbolic link or a submodule. */
export function isRegularFile(entry: TreeEntry | null): entry is TreeEntry {
  return entry?.mode.startsWith('100') ?? false;
}
