// Changes that git has staged, and that are not the person's or must not leave this device.
import {
  type Change,
  isRegularFile,
  isSubmodule,
  parseRawDiff,
  RAW_DIFF,
  type TreeEntry,
} from '../../../core/git/changes.js';
import { commitOf, readBlobs } from '../../../core/git/objects.js';
import { filtersOf, mayEncrypt } from '../../../core/git/rules.js';
import { git, gitOrNull, nulFields } from '../../../core/git/run.js';
import { ScratchTree } from '../../../core/git/scratch-tree.js';
import type { Problem } from '../../../core/problem.js';
import { shellWord } from '../../../core/text/shell-word.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { diskPath } from '../../../core/vault/paths.js';
import { ignoredByDevice, keptHere } from '../checkout/kept-here.js';
import type { Workspace } from '../workspace.js';
import { notSynced } from './not-synced.js';

/** Each path with why it is held, or null where there is nothing to tell. */
export type Held = Map<string, Problem | null>;

/** An unattended sync offers a version that the server refused again after this long. */
const REFUSAL_MS = 3_600_000;

const IGNORED_NAME =
  'it came from another device, but this one ignores its name, so your changes stay here; to share them, drop that rule or `git commit` the file';

export async function heldChanges(workspace: Workspace, changes: readonly Change[]): Promise<Held> {
  const { top, state, unattended } = workspace;
  const held: Held = new Map();
  if (changes.length === 0) return held;
  const filters = await filtersOf(
    top,
    changes.filter(({ after }) => isRegularFile(after)).map(({ path }) => path),
  );
  const isKept = keptHere(workspace);
  const edited = new Set(changes.filter(({ after }) => after).map(({ path }) => path));
  const ignored = await ignoredByDevice(
    workspace,
    state.values.ignoredHere.filter((path) => edited.has(path)),
  );
  const apart = new Set(state.values.apart.map(({ path }) => path));
  const refused = state.values.refused.filter(({ time }) => unattended && Date.now() - time < REFUSAL_MS);
  for (const change of changes) {
    const { path, before, after } = change;
    const filter = filters.get(path);
    const refusal = refused.find((one) => one.path === path && one.id === after?.id);
    if (apart.has(path) || (!before && isKept(path))) held.set(path, null);
    else if (ignored.has(path)) held.set(path, notSynced(workspace, path, IGNORED_NAME));
    else if (refusal) held.set(path, notSynced(workspace, path, refusal.message, 'error'));
    else if (filter && !workspace.config.canFilter(filter, 'clean'))
      held.set(path, notSynced(workspace, path, missingFilter(filter), 'error'));
    else if (isSubmodule(after)) {
      const reason = await submoduleReason(workspace, change);
      if (reason) held.set(path, notSynced(workspace, path, reason));
    }
  }
  const encrypted = changes.filter(({ path }) => !held.has(path) && mayEncrypt(filters.get(path)));
  for (const path of await sameText(workspace, encrypted, filters)) held.set(path, null);
  return held;
}

/** git would store the file as it is, without a word. */
function missingFilter(name: string): string {
  const remedy = name.startsWith('git-crypt')
    ? 'run `git-crypt unlock`'
    : name === 'lfs'
      ? 'install Git LFS, and run `git lfs install --skip-repo`'
      : `set it up, or run \`git config ${shellWord(`filter.${name}.clean`)} cat\` to go without`;
  return `it is to be stored through the filter ${name}, which this device lacks, so it stays here; ${remedy}`;
}

/** A pull leaves a submodule's files where they were, and committing that would undo the other device's step. */
async function submoduleReason({ top }: Workspace, { path, before, after }: Change): Promise<string | null> {
  const listed = await gitOrNull(top, ['config', '-z', '--file', '.gitmodules', '--get-regexp', '\\.path$']);
  if (!before && !nulFields(listed ?? '').some((field) => field.endsWith(`\n${path}`)))
    return 'it is a git repository of its own, so it stays on this device';
  if (!before || !(await commitOf(top, 'HEAD'))) return null;
  const log = await git(top, ['log', '--format=', '--full-history', ...RAW_DIFF, '--', `:(literal)${path}`]);
  if (!parseRawDiff(log).some((change) => change.after?.id === after?.id)) return null;
  return 'this submodule is checked out at an earlier commit; run `git submodule update`, or `git commit` it to go back';
}

/** Some ciphers give other bytes each time. Two devices would then pass an unchanged note to and fro for ever. */
async function sameText(
  workspace: Workspace,
  changes: readonly Change[],
  filters: ReadonlyMap<string, string>,
): Promise<string[]> {
  const edited = changes.flatMap(({ path, before, after }): [string, TreeEntry][] =>
    before && before.mode === after?.mode ? [[path, before]] : [],
  );
  if (edited.length === 0) return [];
  const committed = await ScratchTree.of(workspace, 'HEAD');
  const earlier = await committed.filters(edited.map(([path]) => path));
  const entries = new Map(edited.filter(([path]) => earlier.get(path) === filters.get(path)));
  const { folder } = await committed.unpack(entries);
  const same: string[] = [];
  for (const [path, { id }] of entries) {
    const text = readIfPresent(diskPath(folder, path));
    if (!text || !readIfPresent(diskPath(workspace.top, path))?.equals(text)) continue;
    // What a device without the filter stored in the clear is encrypted now.
    if (!(await readBlobs(workspace.top, [id]))[0]?.equals(text)) same.push(path);
  }
  return same;
}
