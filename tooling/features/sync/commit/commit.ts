import { type Change, parseRawDiff, RAW_DIFF } from '../../../core/git/changes.js';
import { whenUnlocked } from '../../../core/git/index-lock.js';
import { commitOf, ownIndex, updateIndex } from '../../../core/git/objects.js';
import { diffWithRenames } from '../../../core/git/renames.js';
import { pathspec } from '../../../core/git/repository.js';
import { git } from '../../../core/git/run.js';
import type { Problem } from '../../../core/problem.js';
import { diskPath, POLICY_FILE } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { checkChanges } from '../../notes/check/index.js';
import { committedPolicy, policyInForce } from '../settings-in-force.js';
import type { Workspace } from '../workspace.js';
import { heldChanges } from './held.js';
import { messageFor } from './message.js';
import { notSynced } from './not-synced.js';
import { despiteFilters, stageVault } from './stage.js';

export interface Committed {
  /** The new commit, if there was anything to commit. */
  commit: string | null;
  /** Why files were held back. They stay on disk as they are. */
  problems: Problem[];
  changedPolicy: boolean;
}

/** Commits the vault's changes, apart from the files that must be held back, and those with a `known` problem. */
export async function commitVault(
  vault: Vault,
  workspace: Workspace,
  known: readonly Problem[] = [],
): Promise<Committed> {
  const { top, prefix } = workspace;
  const problems = [...known, ...(await stageVault(workspace))];
  const staged = parseRawDiff(await git(top, ['diff', '--cached', ...RAW_DIFF]));
  const changes = staged.filter(({ path }) => path.startsWith(prefix));
  const held = await heldChanges(workspace, changes);
  const add = (found: readonly Problem[]): void => {
    problems.push(...found.filter(({ path }) => !problems.some((problem) => problem.path === path)));
  };
  add([...held.values()].flatMap((problem) => problem ?? []));

  const candidates = changes.filter(({ path }) => !held.has(path));
  const changedPolicy = candidates.some(({ path }) => path === prefix + POLICY_FILE);
  // The server goes by the policy that it has, so a change must pass the old one as well as the new.
  const readers = candidates.length === 0 ? [] : changedPolicy ? [policyInForce, committedPolicy] : [policyInForce];
  for (const read of readers)
    add(await checkChanges(vault, workspace, candidates, { policy: await read(workspace), errorsOnly: true }));
  add(await otherHalves(workspace, problems));

  const blocked = new Set([...held.keys(), ...problems.map(({ path }) => prefix + path)]);
  await updateIndex(
    top,
    changes.filter(({ path }) => blocked.has(path)).map(({ path, before }) => [path, before]),
  );
  const accepted = changes.filter(({ path }) => !blocked.has(path));
  if (accepted.length === 0) return { commit: null, problems, changedPolicy: false };
  return { commit: await commitChanges(workspace, accepted, staged.length > changes.length), problems, changedPolicy };
}

async function commitChanges(
  workspace: Workspace,
  changes: readonly Change[],
  hasOthersStaged: boolean,
): Promise<string> {
  const { top, prefix } = workspace;
  // What the person staged outside the vault must stay staged, and out of this commit.
  const index = hasOthersStaged ? { GIT_INDEX_FILE: await indexWithOnly(workspace, changes) } : {};
  const mayHoldMoves = changes.some(({ before }) => !before) && changes.some(({ after }) => !after);
  const described = mayHoldMoves
    ? await diffWithRenames(top, ['diff', '--cached'], '--', pathspec(workspace))
    : changes;
  const { env, config } = despiteFilters(workspace);
  const input = Buffer.from(messageFor(described, prefix));
  await whenUnlocked(() => git(top, ['commit', '--quiet', '--file=-'], { input, config, env: { ...env, ...index } }));
  const commit = await git(top, ['rev-parse', 'HEAD']);
  workspace.state.addOwn(commit);
  return commit;
}

/** Committing half of a move would take the note from the other devices, or leave them with two. */
async function otherHalves(workspace: Workspace, blocked: readonly Problem[]): Promise<Problem[]> {
  if (blocked.length === 0) return [];
  const { top, prefix } = workspace;
  const paths = new Set(blocked.map(({ path }) => prefix + path));
  // Even a faint likeness counts, since a wrong guess only delays a deletion.
  const changes = await diffWithRenames(top, ['diff', '--cached'], '-M05', '--', pathspec(workspace));
  return changes.flatMap(({ from, path: to }) => {
    const halves = from === undefined ? [] : [from, to];
    const held = halves.find((path) => paths.has(path))?.slice(prefix.length);
    const other = halves.find((path) => !paths.has(path));
    return held && other
      ? [notSynced(workspace, other, `this change is part of one move with ${held}, so it stays on this device`)]
      : [];
  });
}

async function indexWithOnly({ top, newFolder }: Workspace, changes: readonly Change[]): Promise<string> {
  const file = diskPath(newFolder(), 'index');
  await git(top, ['read-tree', (await commitOf(top, 'HEAD')) ?? '--empty'], ownIndex(file));
  await updateIndex(
    top,
    changes.map(({ path, after }) => [path, after]),
    file,
  );
  return file;
}
