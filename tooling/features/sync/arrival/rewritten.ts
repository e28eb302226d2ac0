// After a forced push, a merge would send back all that was purged. Only this device's own work is brought along.

import { isRegularFile, parseRawDiff, RAW_DIFF, sameEntry, type TreeEntry } from '../../../core/git/changes.js';
import { listTree, writeBlob } from '../../../core/git/objects.js';
import { mayEncrypt } from '../../../core/git/rules.js';
import { git } from '../../../core/git/run.js';
import { ScratchTree } from '../../../core/git/scratch-tree.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { diskPath, isNotePath } from '../../../core/vault/paths.js';
import { copyCommit, makeCommit, parentsIn, treeOf, treeWith } from '../commits.js';
import type { Remote } from '../remote.js';
import type { Workspace } from '../workspace.js';

export interface Rewrite {
  /** The newest commit of ours that the remote had and has no more. */
  lastPurged: string;
  /** The commits that it never had, oldest first, with their parents. */
  own: Map<string, string[]>;
}

export interface Replayed {
  commit: string;
  /** Files whose version of ours was left out, since it touches what was purged. */
  leftOut: string[];
}

/** A shorter line may well be written twice. */
const TELLING_LENGTH = 12;

/** `kept` are the remote's commit, and any other whose history does not count as purged. */
export async function findRewrite(
  top: string,
  remote: Remote,
  ours: string,
  kept: readonly string[],
): Promise<Rewrite | null> {
  const purged = await parentsIn(top, [...(await remote.earlierTips()), ...kept.map((commit) => `^${commit}`)]);
  if (purged.size === 0) return null;
  const outgoing = [...(await parentsIn(top, [ours, `^${kept[0]}`]))];
  const lastPurged = outgoing.findLast(([commit]) => purged.has(commit))?.[0];
  return lastPurged ? { lastPurged, own: new Map(outgoing.filter(([commit]) => !purged.has(commit))) } : null;
}

/** Commits that were made by hand keep their messages. A sync's own become one. */
export async function replay(
  workspace: Workspace,
  { lastPurged, own }: Rewrite,
  ours: string,
  theirs: string,
): Promise<Replayed> {
  const { top, state } = workspace;
  if (own.size === 0) return { commit: theirs, leftOut: [] };
  const isOneByOne =
    [...own.values()].every(({ length }) => length === 1) &&
    [...own.keys()].some((commit) => !state.values.own.includes(commit));
  const steps = isOneByOne
    ? [...own].map(([commit, [parent = '']]) => [parent, commit] as const)
    : [[lastPurged, ours] as const];
  const [{ mergeTrees }, isTainted] = await Promise.all([
    import('../merge/commits.js'),
    taintTest(workspace, lastPurged, theirs),
  ]);
  const leftOut = new Set<string>();
  let tip = theirs;
  for (const [from, to] of steps) {
    const { entries, conflicts, copies, ...merged } = await mergeTrees(workspace, from, to, tip);
    const tree = await treeWith(workspace, to, entries);
    const changes = parseRawDiff(await git(top, ['diff-tree', '-r', ...RAW_DIFF, tip, tree]));
    const [ownRules, newRules] = await Promise.all([ScratchTree.of(workspace, to), ScratchTree.of(workspace, tree)]);
    const ownFiles = await listTree(top, to);
    const kept = new Map<string, TreeEntry | null>();
    for (const path of [...conflicts, ...merged.leftOut]) leftOut.add(path);
    for (const { path, after } of changes.filter((change) => !copies.has(change.path) && !leftOut.has(change.path))) {
      const rules = sameEntry(after, ownFiles.get(path) ?? null) ? ownRules : newRules;
      const entry = isRegularFile(after) ? await storedAnew(workspace, path, after, rules, newRules) : after;
      if (entry === undefined || (after && (await isTainted(rules, path, after)))) leftOut.add(path);
      else kept.set(path, entry);
    }
    const result = await treeWith(workspace, tip, kept);
    if (result === (await treeOf(top, tip))) continue;
    tip = await (isOneByOne
      ? copyCommit(workspace, to, result, [tip])
      : makeCommit(workspace, result, [tip], 'Bring along the work that was not pushed'));
  }
  return { commit: tip, leftOut: [...leftOut] };
}

/** A history is often rewritten in order to encrypt it. Undefined when this device cannot do what the new rules ask. */
async function storedAnew(
  { config }: Workspace,
  path: string,
  entry: TreeEntry,
  from: ScratchTree,
  to: ScratchTree,
): Promise<TreeEntry | undefined> {
  const [old, wanted] = await Promise.all([from, to].map(async (tree) => (await tree.filters([path])).get(path)));
  if (old === wanted) return entry;
  if (mayEncrypt(old) || (wanted !== undefined && !config.canFilter(wanted, 'clean'))) return undefined;
  return from
    .read(path, entry)
    .then(async (bytes) => ({ ...entry, id: await to.write(path, entry, bytes) }))
    .catch(() => undefined);
}

type Test = (tree: ScratchTree, path: string, entry: TreeEntry) => Promise<boolean>;

/** A merge sees no clash where purged text has been moved or copied, so it is looked for: whole files, and notes' lines. */
async function taintTest(workspace: Workspace, lastPurged: string, theirs: string): Promise<Test> {
  const { top } = workspace;
  const changes = parseRawDiff(await git(top, ['diff-tree', '-r', ...RAW_DIFF, lastPurged, theirs]));
  const staying = new Set([...(await listTree(top, theirs)).values()].map(({ id }) => id));
  const files = new Set(
    changes.flatMap(({ before, after }) => (before && !after && !staying.has(before.id) ? [before.id] : [])),
  );
  files.delete(await writeBlob(top, Buffer.alloc(0)));
  const linesAt = async (commit: string, side: 'before' | 'after'): Promise<Set<string>> => {
    const entries = changes.flatMap((change): [string, TreeEntry][] => {
      const entry = change[side];
      return isNotePath(change.path) && isRegularFile(entry) ? [[change.path, entry]] : [];
    });
    const { folder } = await (await ScratchTree.of(workspace, commit)).unpack(new Map(entries));
    return new Set(entries.flatMap(([path]) => linesOf(readIfPresent(diskPath(folder, path)))));
  };
  const [old, current] = await Promise.all([linesAt(lastPurged, 'before'), linesAt(theirs, 'after')]);
  const lines = new Set([...old].filter((line) => !current.has(line)));
  return async (tree, path, entry) =>
    files.has(entry.id) ||
    (lines.size > 0 &&
      isNotePath(path) &&
      linesOf(await tree.read(path, entry).catch(() => null)).some((line) => lines.has(line)));
}

/** Without the frontmatter's plain lines and headings, which templates repeat. */
function linesOf(bytes: Buffer | null): string[] {
  const lines =
    bytes
      ?.toString('latin1')
      .split('\n')
      .map((line) => line.trim()) ?? [];
  return lines.filter(
    (line) =>
      line.length >= TELLING_LENGTH &&
      !/^(?:#{1,6} |<!-- cairn:|(?:type|tags|created|updated|date|provider|project\w*|status):)/.test(line),
  );
}
