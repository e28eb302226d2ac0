// Changes that git has staged, and that are not the person's or must not leave this device.

import { type Change, isRegularFile, isSubmodule, parseRawDiff, RAW_DIFF } from '../../../core/git/changes.js';
import { commitOf } from '../../../core/git/objects.js';
import { git, gitOrNull, nulFields } from '../../../core/git/run.js';
import type { Problem } from '../../../core/problem.js';
import { ignoredByDevice, keptHere } from '../checkout/kept-here.js';
import type { Workspace } from '../workspace.js';
import { heldByFilters } from './filters.js';
import { notSynced } from './not-synced.js';

/** Each path with why it is held, or null where there is nothing to tell. */
export type Held = Map<string, Problem | null>;

/** An unattended sync offers a version that the server refused again after this long. */
const REFUSAL_MS = 3_600_000;

const IGNORED_NAME =
  'it came from another device, but this one ignores its name, so your changes stay here; to share them, drop that rule or `git commit` the file';

export async function heldChanges(workspace: Workspace, changes: readonly Change[]): Promise<Held> {
  const { state, unattended } = workspace;
  const held: Held = new Map();
  if (changes.length === 0) return held;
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
    const refusal = refused.find((one) => one.path === path && one.id === after?.id);
    if (apart.has(path) || (!before && isKept(path))) held.set(path, null);
    else if (ignored.has(path)) held.set(path, notSynced(workspace, path, IGNORED_NAME));
    else if (refusal) held.set(path, notSynced(workspace, path, refusal.message, 'error'));
    else if (isSubmodule(after)) {
      const reason = await submoduleReason(workspace, change);
      if (reason) held.set(path, notSynced(workspace, path, reason));
    }
  }
  const files = changes.filter(({ path, after }) => !held.has(path) && isRegularFile(after));
  for (const [path, reason] of await heldByFilters(workspace, files))
    held.set(path, reason === null ? null : notSynced(workspace, path, reason, 'error'));
  return held;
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
