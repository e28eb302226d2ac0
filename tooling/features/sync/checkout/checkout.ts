// Moves the files on disk from one commit to another. git makes their bytes, in a scratch folder: its own checkout can
// be killed halfway through a file, and can overwrite a save that lands while it runs.
import fs from 'node:fs';
import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { type Change, isSubmodule, parseRawDiff, RAW_DIFF } from '../../../core/git/changes.js';
import { commitOf, emptyTree, listTree, updateIndex } from '../../../core/git/objects.js';
import { isRuleFile, ruleFilesOf } from '../../../core/git/rules.js';
import { git, nulFields, tryGit } from '../../../core/git/run.js';
import { reasonIn, ScratchTree } from '../../../core/git/scratch-tree.js';
import { readJsonIfValid } from '../../../core/vault/files.js';
import { diskPath, folderOf, nameOf, SETTINGS_FILE } from '../../../core/vault/paths.js';
import { removeLeftovers, writeAtomically } from '../../../core/vault/write.js';
import { despiteFilters } from '../commit/stage.js';
import { moveBranch } from '../commits.js';
import type { Workspace } from '../workspace.js';
import { statIfReadable } from './compare.js';
import { flagsOf, type IndexFlags, setFlag } from './index-flags.js';
import { keepIgnored, noteIgnoredNames } from './kept-here.js';
import { type Updated, updateFiles } from './update-files.js';

/** Paths start at the top of the repository. */
export interface CheckedOut {
  paths: string[];
  conflicts: string[];
  notices: string[];
}

const journalSchema = z.object({
  from: z.string().nullable(),
  to: z.string(),
  flags: z.object({ skipped: z.array(z.string()), assumed: z.array(z.string()) }).optional(),
});

/** Finishes the checkout that a killed sync began. Each step of it can be done twice. */
export async function resumeCheckout(workspace: Workspace): Promise<CheckedOut | null> {
  if (!fs.existsSync(workspace.journal)) return null;
  const journal = journalSchema.safeParse(readJsonIfValid(workspace.journal)).data;
  // If the person has committed since, what was written is part of their commit, and the next merge sees that.
  if (journal && journal.from === (await commitOf(workspace.top, 'HEAD')))
    return checkOut(workspace, journal.from, journal.to, journal.flags);
  fs.rmSync(workspace.journal);
  return null;
}

export async function checkOut(
  workspace: Workspace,
  from: string | null,
  to: string,
  knownFlags?: IndexFlags,
): Promise<CheckedOut> {
  const { top, journal, state } = workspace;
  const changes = parseRawDiff(await git(top, ['diff-tree', '-r', ...RAW_DIFF, from ?? (await emptyTree(top)), to]));
  const paths = changes.map(({ path }) => path);
  const [trees, flags] = await Promise.all([treesAround(workspace, to, changes), knownFlags ?? flagsOf(top, paths)]);
  const notices: string[] = [];
  if (fs.existsSync(journal)) {
    const folders = [...new Set(paths.map(folderOf))].map((folder) => diskPath(top, folder));
    for (const folder of folders.filter(statIfReadable)) removeLeftovers(folder);
  } else {
    await refuseWorkOutside(workspace, changes, flags);
    notices.push(...(await keepIgnored(workspace, changes, trees[1])), ...movedVault(workspace, changes));
    await noteIgnoredNames(workspace, changes);
  }
  writeAtomically(journal, JSON.stringify({ from, to, flags }));

  const apart = new Map(state.values.apart.map((file) => [file.path, file]));
  const skipped = new Set(flags.skipped.filter((path) => apart.get(path)?.wasSkipped ?? true));
  const onDisk = changes.map((change) => ({
    ...change,
    before: apart.has(change.path) ? (apart.get(change.path)?.base ?? null) : change.before,
  }));
  const updated = await updateFiles(workspace, onDisk, trees, new Set([...skipped, ...flags.assumed]));
  recordApart(workspace, onDisk, updated, skipped);
  await updateIndex(
    top,
    changes.map(({ path, after }) => [path, after]),
  );
  await setFlag(top, '--skip-worktree', [...skipped, ...updated.outside, ...updated.apart.keys()]);
  await setFlag(top, '--assume-unchanged', flags.assumed);
  await moveBranch(workspace, from, to);
  state.update({ head: to });
  fs.rmSync(journal);
  return { paths, conflicts: updated.conflicts, notices: [...notices, ...(await afterMerge(workspace, changes))] };
}

/** A clone whose checkout failed has no index, and git would take each file that it did not write for deleted. */
export async function recoverIndex({ top, gitDir, state }: Workspace): Promise<void> {
  if (fs.existsSync(diskPath(gitDir, 'index')) || !(await commitOf(top, 'HEAD'))) return;
  const missing = [...(await listTree(top, 'HEAD')).keys()].filter((path) => !statIfReadable(diskPath(top, path)));
  state.update({
    apart: missing.map((path) => ({ path, base: null, reason: 'it was never checked out', wasSkipped: false })),
  });
  await git(top, ['read-tree', 'HEAD']);
}

/** Tries again to bring up to date the files that an earlier checkout had to leave. */
export async function catchUp(workspace: Workspace): Promise<CheckedOut | null> {
  const { top, state } = workspace;
  const { apart } = state.values;
  if (apart.length === 0 || !(await commitOf(top, 'HEAD'))) return null;
  const [entries, tree] = await Promise.all([listTree(top, 'HEAD'), ScratchTree.of(workspace, 'HEAD')]);
  const changes = apart.map(
    ({ path, base }): Change => ({ path, before: base, after: entries.get(path) ?? null, others: [] }),
  );
  const skipped = new Set(apart.filter(({ wasSkipped }) => wasSkipped).map(({ path }) => path));
  const updated = await updateFiles(workspace, changes, [tree, tree], skipped);
  const paths = changes.map(({ path }) => path).filter((path) => !updated.apart.has(path));
  await setFlag(
    top,
    '--no-skip-worktree',
    paths.filter((path) => !skipped.has(path) && !updated.outside.has(path)),
  );
  await setFlag(top, '--skip-worktree', [...updated.apart.keys(), ...updated.outside]);
  recordApart(workspace, changes, updated, skipped);
  return paths.length > 0 ? { paths, conflicts: updated.conflicts, notices: [] } : null;
}

function recordApart(
  { state }: Workspace,
  changes: readonly Change[],
  updated: Updated,
  skipped: ReadonlySet<string>,
): void {
  const tried = new Set(changes.map(({ path }) => path));
  const left = changes.flatMap(({ path, before }) => {
    const reason = updated.apart.get(path);
    return reason === undefined ? [] : [{ path, base: before, reason, wasSkipped: skipped.has(path) }];
  });
  state.update({ apart: [...state.values.apart.filter(({ path }) => !tried.has(path)), ...left] });
}

/** By the rules before the changes, and by those after them. */
async function treesAround(
  workspace: Workspace,
  to: string,
  changes: readonly Change[],
): Promise<[ScratchTree, ScratchTree]> {
  const rules = await ruleFilesOf(workspace.top, to);
  const changed = changes.filter(({ path }) => isRuleFile(path));
  const treeFor = (side: 'before' | 'after'): ScratchTree =>
    new ScratchTree(workspace, new Map([...rules, ...changed.map((change) => [change.path, change[side]] as const)]));
  const after = treeFor('after');
  return [changed.length === 0 ? after : treeFor('before'), after];
}

/** Outside the vault, only files with no work of the person's in them are brought up to date. */
async function refuseWorkOutside(workspace: Workspace, changes: readonly Change[], flags: IndexFlags): Promise<void> {
  const { top, prefix } = workspace;
  const outside = changes
    .map(({ path }) => path)
    .filter((path) => !path.startsWith(prefix) && !flags.skipped.includes(path));
  if (outside.length === 0) return;
  const { env, config } = despiteFilters(workspace);
  const status = await git(
    top,
    ['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignore-submodules'],
    {
      config,
      env: { ...env, GIT_OPTIONAL_LOCKS: '0' },
    },
  );
  const busy = new Set(nulFields(status).map((line) => line.slice(3)));
  const inTheWay = outside.find((path) => busy.has(path));
  if (inTheWay === undefined) return;
  throw new CairnError(
    'conflict',
    `The remote changed ${inTheWay}, which is outside the vault and has changes of yours. Commit or stash them, and sync again.`,
  );
}

function movedVault({ prefix }: Workspace, changes: readonly Change[]): string[] {
  const isGone = changes.some(({ path, after }) => !after && path === prefix + SETTINGS_FILE);
  const arrived = changes.find(({ path, before }) => !before && nameOf(path) === SETTINGS_FILE);
  if (!isGone || !arrived) return [];
  return [
    `The vault has moved to ${folderOf(arrived.path) || '.'}/. Run \`cairn init\` there, and move over any note that is left in ${prefix || './'}.`,
  ];
}

/** What `git pull` does last. Returns what the person should know of it. */
async function afterMerge({ top, env, config }: Workspace, changes: readonly Change[]): Promise<string[]> {
  // `git hook` came with git 2.36. As under git, how the hook ends makes no difference.
  await tryGit(top, ['hook', 'run', '--ignore-missing', 'post-merge', '--', '0'], { env });
  if (!config.isOn('submodule.recurse') || !changes.some(({ after }) => isSubmodule(after))) return [];
  const { code, stderr } = await tryGit(top, ['submodule', 'update', '--recursive'], { env });
  return code === 0 ? [] : [`The submodules were not updated: ${reasonIn(stderr)}`];
}
