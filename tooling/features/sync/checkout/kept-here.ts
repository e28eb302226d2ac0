// What this device ignored stays ignored here, whatever becomes of the shared rules.

import ignore from 'ignore';
import type { Change } from '../../../core/git/changes.js';
import { commonDirOf } from '../../../core/git/identity.js';
import { pathspec, type Repository } from '../../../core/git/repository.js';
import { IGNORE_FILE, ignoredAmong, ignoreLine } from '../../../core/git/rules.js';
import { git, nulFields } from '../../../core/git/run.js';
import type { ScratchTree } from '../../../core/git/scratch-tree.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { fromBytes, toBytes } from '../../../core/vault/name-bytes.js';
import { type DiskPath, diskPath, nameOf } from '../../../core/vault/paths.js';
import { writeAtomically } from '../../../core/vault/write.js';
import { someOf } from '../some-of.js';
import type { Workspace } from '../workspace.js';
import { statIfReadable } from './compare.js';

const MARK = '# cairn sync keeps this on this device. Delete the next line to share it.';

const excludeFile = (repository: Repository): DiskPath => diskPath(commonDirOf(repository), 'info', 'exclude');
const readExcludes = (repository: Repository): string =>
  fromBytes(readIfPresent(excludeFile(repository)) ?? Buffer.alloc(0));

/** A folder's path ends in `/`. */
export function keepHere(repository: Repository, paths: readonly string[]): void {
  const text = readExcludes(repository);
  const added = paths.map((path) => `${MARK}\n${ignoreLine(path)}\n`).filter((lines) => !text.includes(lines));
  if (added.length > 0)
    writeAtomically(excludeFile(repository), toBytes(text.replace(/[^\n]$/, '$&\n') + added.join('')));
}

/** To git, a `!` line in a shared `.gitignore` outranks this device's own file. To a sync it does not. */
export function keptHere(repository: Repository): (path: string) => boolean {
  const lines = readExcludes(repository).split(/\r?\n/);
  const patterns = ignore({ ignorecase: false, allowRelativePaths: true }).add(
    lines.filter((_, at) => lines[at - 1] === MARK),
  );
  return (path) => patterns.ignores(path);
}

/** Before a checkout: keeps the files that the arriving rules would no longer ignore. Returns what to tell the person. */
export async function keepIgnored(
  workspace: Workspace,
  changes: readonly Change[],
  arriving: ScratchTree,
): Promise<string[]> {
  if (!changes.some(({ path }) => nameOf(path) === IGNORE_FILE)) return [];
  const ignoredBy: Ignores = async (paths) => new Set((await ignoredAmong(workspace.top, paths)).keys());
  return keepExposed(workspace, await untracked(workspace, '--ignored'), ignoredBy, arriving);
}

/** The same once the rules have changed on disk. */
export async function keepOnceIgnored(workspace: Workspace, old: ScratchTree, arrived: ScratchTree): Promise<string[]> {
  const ignoredBy: Ignores = (paths) => old.ignored(paths);
  return keepExposed(workspace, [...(await ignoredBy(await untracked(workspace)))], ignoredBy, arrived);
}

type Ignores = (paths: readonly string[]) => Promise<Set<string>>;

async function untracked(workspace: Workspace, ...flags: string[]): Promise<string[]> {
  return nulFields(
    await git(workspace.top, ['ls-files', '-z', '--others', ...flags, '--exclude-standard', '--', pathspec(workspace)]),
  );
}

/** A folder that was ignored is kept as a whole. */
async function keepExposed(
  workspace: Workspace,
  files: readonly string[],
  wasIgnored: Ignores,
  rules: ScratchTree,
): Promise<string[]> {
  const stillIgnored = await rules.ignored(files);
  const isKept = keptHere(workspace);
  const exposed = files.filter((path) => !stillIgnored.has(path) && !isKept(path));
  if (exposed.length === 0) return [];
  const foldersOf = (path: string): string[] => [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1));
  const folders = await wasIgnored([...new Set(exposed.flatMap(foldersOf))]);
  const kept = [...new Set(exposed.map((path) => foldersOf(path).find((folder) => folders.has(folder)) ?? path))];
  keepHere(workspace, kept);
  return [
    `The shared rules no longer ignore ${someOf(kept)}. Yours stay on this device, by a line in .git/info/exclude.`,
  ];
}

/** By `.git/info/exclude` and the person's global rules, with no `.gitignore` in play. */
export async function ignoredByDevice(
  { gitDir, newFolder }: Workspace,
  paths: readonly string[],
): Promise<Set<string>> {
  if (paths.length === 0) return new Set();
  const folder = newFolder();
  return new Set((await ignoredAmong(folder, paths, { env: { GIT_DIR: gitDir, GIT_WORK_TREE: folder } })).keys());
}

/** The person takes such a name for private, and may write under it without seeing that it is now tracked. */
export async function noteIgnoredNames(workspace: Workspace, changes: readonly Change[]): Promise<void> {
  const { top, state } = workspace;
  const isKept = keptHere(workspace);
  const added = changes.filter(({ path, before }) => !before && (!isKept(path) || statIfReadable(diskPath(top, path))));
  const gone = new Set(changes.filter(({ after }) => !after).map(({ path }) => path));
  const ignored = await ignoredByDevice(
    workspace,
    added.map(({ path }) => path),
  );
  state.update({
    ignoredHere: [...new Set([...state.values.ignoredHere, ...ignored])].filter((path) => !gone.has(path)),
  });
}
