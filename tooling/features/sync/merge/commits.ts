// Merges two commits in git's object store. It touches neither the files on disk nor the index.

import { type Change, isRegularFile, type TreeEntry } from '../../../core/git/changes.js';
import { readBlobs, writeBlob } from '../../../core/git/objects.js';
import { diffWithRenames } from '../../../core/git/renames.js';
import { ATTRIBUTES_FILE, attributesLine, isRuleFile, ruleFilesOf } from '../../../core/git/rules.js';
import { type Converter, ScratchTree } from '../../../core/git/scratch-tree.js';
import { toBytes } from '../../../core/vault/name-bytes.js';
import { childOf, folderOf, nameOf } from '../../../core/vault/paths.js';
import { pairedByPlainText } from './filtered-renames.js';
import { type MergedTree, type Side, TreeMerge } from './tree.js';

type RuleFiles = Map<string, TreeEntry | null>;

export async function mergeTrees(
  converter: Converter,
  base: string,
  ours: string,
  theirs: string,
): Promise<MergedTree> {
  const { top } = converter;
  const baseRules = await ruleFilesOf(top, base);
  const baseTree = new ScratchTree(converter, baseRules);
  const isAttributes = ({ path, from = path }: Change): boolean =>
    [path, from].some((one) => nameOf(one) === ATTRIBUTES_FILE);
  const paired = await Promise.all(
    [ours, theirs].map(async (commit): Promise<Side> => {
      const changes = await diffWithRenames(top, ['diff-tree', '-r'], base, commit);
      const changesRules = changes.some(({ path, from = path }) => isRuleFile(path) || isRuleFile(from));
      return { changes, tree: changesRules ? await ScratchTree.of(converter, commit) : baseTree };
    }),
  );
  const sides = await Promise.all(
    paired.map((side, at) => pairedByPlainText(converter, baseTree, side, paired[1 - at]?.changes ?? [])),
  );
  // The attributes are merged first, since they say how every other result is stored.
  const ruleSides = sides.map(({ changes, tree }) => ({ changes: changes.filter(isAttributes), tree }));
  const { entries } = await new TreeMerge(converter, baseTree).run(baseTree, ruleSides);
  const rules: RuleFiles = new Map([...baseRules, ...entries]);
  const target = entries.size > 0 ? new ScratchTree(converter, rules) : baseTree;
  const merged = await new TreeMerge(converter, target).run(baseTree, sides);
  await giveCopiesTheirFilters(converter, merged, rules, target);
  return merged;
}

/** A rule that names a file does not cover a copy of it, which would then be unreadable, or be stored in the clear. */
async function giveCopiesTheirFilters(
  converter: Converter,
  merged: MergedTree,
  rules: RuleFiles,
  target: ScratchTree,
): Promise<void> {
  const { top, prefix } = converter;
  const copies = [...merged.copies]
    .filter(([, { entry }]) => isRegularFile(entry))
    .sort(([a], [b]) => (a < b ? -1 : 1));
  const filters = await target.filters(copies.map(([path]) => path));
  for (const [path, { filter }] of copies.filter(([copy, stored]) => filters.get(copy) !== stored.filter)) {
    // The nearest file has the last word.
    let folder = folderOf(path);
    while (folder.length >= prefix.length && folder !== '' && !rules.get(childOf(folder, ATTRIBUTES_FILE)))
      folder = folderOf(folder);
    const file = childOf(folder, ATTRIBUTES_FILE);
    const entry = rules.get(file);
    const [text = Buffer.alloc(0)] = entry ? await readBlobs(top, [entry.id]) : [];
    const line = attributesLine(
      path.slice(folder === '' ? 0 : folder.length + 1),
      filter ? `filter=${filter} -text` : '!filter',
    );
    const gap = text.length === 0 || text.at(-1) === 10 ? '' : '\n';
    const changed = { mode: '100644', id: await writeBlob(top, Buffer.concat([text, toBytes(`${gap}${line}\n`)])) };
    rules.set(file, changed);
    merged.entries.set(file, changed);
  }
}
