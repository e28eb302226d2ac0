// Staged files that their filter has not treated as the person means it to.
import { attributeFilesFor } from '../../../core/git/attribute-files.js';
import { type Change, isRegularFile, type TreeEntry } from '../../../core/git/changes.js';
import { isCiphertext, isGitCrypt, UNLOCK } from '../../../core/git/git-crypt.js';
import { readBlobs, writeBlob } from '../../../core/git/objects.js';
import { filtersOf, mayEncrypt } from '../../../core/git/rules.js';
import { ScratchTree } from '../../../core/git/scratch-tree.js';
import { shellWord } from '../../../core/text/shell-word.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { diskPath } from '../../../core/vault/paths.js';
import { isLarge } from '../checkout/compare.js';
import type { Workspace } from '../workspace.js';

const BLOBS_AT_ONCE = 50;
const OVERRIDDEN =
  'a line for Git LFS overrides the one that encrypts it, so it stays on this device; in .gitattributes, move the line for Git LFS up';

const DECRYPTED =
  'it was encrypted, and no rule says so any more, so it stays on this device; put the rule back, or `git commit` it to store it in the clear';

/** Each with the reason, or null where there is nothing to tell. */
export async function heldByFilters(
  workspace: Workspace,
  changes: readonly Change[],
): Promise<Map<string, string | null>> {
  const { top, prefix, config } = workspace;
  const filters = await filtersOf(
    top,
    changes.map(({ path }) => path),
  );
  const held = new Map<string, string | null>();
  const shared = prefix === '' ? filters : await filtersOf(top, [...filters.keys()], { staged: true });
  for (const [path, filter] of filters) {
    const file = diskPath(top, path);
    const isSealed = isGitCrypt(filter) && !isLarge(file) && isCiphertext(readIfPresent(file));
    const canRun = config.canFilter(filter, 'clean');
    // A device without the key may still move an encrypted file.
    if (!canRun && !isSealed) held.set(path, missingFilter(filter));
    else if (canRun && isSealed)
      held.set(path, 'it is encrypted on disk, and would be encrypted twice; `git-crypt smudge < FILE` gives its text');
    else if (shared.get(path) !== filter)
      held.set(
        path,
        `the rule for its filter ${filter} lies outside the vault and is not committed, so no other device could read it; commit that .gitattributes`,
      );
  }
  for (const path of await onceEncrypted(
    workspace,
    changes.filter((one) => !mayEncrypt(filters.get(one.path))),
  ))
    held.set(path, DECRYPTED);
  const inLfs = [...filters.keys()].filter((path) => filters.get(path) === 'lfs');
  for (const path of await encryptedButForLfs(workspace, inLfs)) held.set(path, OVERRIDDEN);
  const encrypted = changes.filter(({ path }) => !held.has(path) && mayEncrypt(filters.get(path)));
  for (const path of await sameText(workspace, encrypted, filters)) held.set(path, null);
  return held;
}

/** git would store the file as it is, without a word. */
function missingFilter(name: string): string {
  const remedy = isGitCrypt(name)
    ? `${UNLOCK}, after \`git stash\` if it asks for a clean folder`
    : name === 'lfs'
      ? 'install Git LFS, and run `git lfs install --skip-repo`'
      : `set it up, or run \`git config ${shellWord(`filter.${name}.clean`)} cat\` to go without`;
  return `it is to be stored through the filter ${name}, which this device lacks, so it stays here; ${remedy}`;
}

/** A rule is lost by a slip as easily as on purpose, and a push cannot be taken back. */
async function onceEncrypted({ top, config }: Workspace, changes: readonly Change[]): Promise<string[]> {
  if (!config.namesIn('filter').some(isGitCrypt)) return [];
  const found: string[] = [];
  const edited = changes.filter(({ before }) => isRegularFile(before));
  for (let start = 0; start < edited.length; start += BLOBS_AT_ONCE) {
    const batch = edited.slice(start, start + BLOBS_AT_ONCE);
    const blobs = await readBlobs(
      top,
      batch.map(({ before }) => before?.id ?? ''),
    );
    found.push(...batch.filter((_, at) => isCiphertext(blobs[at])).map(({ path }) => path));
  }
  return found;
}

/** A path has one filter, and `git lfs track` writes its line last, where it wins. */
async function encryptedButForLfs(workspace: Workspace, paths: readonly string[]): Promise<string[]> {
  const { top } = workspace;
  const texts = [...attributeFilesFor(top, paths)].map(
    ([file, bytes]) => [file, bytes.toString('latin1').replace(/\sfilter=lfs(?=\s|$)/g, '')] as const,
  );
  if (!texts.some(([, text]) => text.includes('filter='))) return [];
  const rules = new Map<string, TreeEntry>();
  for (const [file, text] of texts)
    rules.set(file, { mode: '100644', id: await writeBlob(top, Buffer.from(text, 'latin1')) });
  const filters = await new ScratchTree(workspace, rules).filters(paths);
  return paths.filter((path) => mayEncrypt(filters.get(path)));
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
