// Merges two stored versions of a file by their plain text, and stores the result as its path's attributes say.
import { isRegularFile, isSubmodule, type TreeEntry } from '../../../core/git/changes.js';
import { blobSizes, readBlobs, writeBlob } from '../../../core/git/objects.js';
import { inVault } from '../../../core/git/repository.js';
import { ATTRIBUTES_FILE, mayEncrypt } from '../../../core/git/rules.js';
import type { Converter, ScratchTree } from '../../../core/git/scratch-tree.js';
import { type ConflictRecord, conflictCopyPath } from '../../../core/note/conflict-record.js';
import { isNotePath, nameOf, type VaultPath } from '../../../core/vault/paths.js';
import { LARGE_BYTES } from '../checkout/compare.js';
import { keepContested, type MergedFile, mergeFile } from './file.js';
import { ownMergeAttribute, runOwnDriver } from './own-attribute.js';

/** A file in a commit, with the rules that it was stored by. */
export interface Version {
  path: string;
  entry: TreeEntry;
  tree: ScratchTree;
}

export interface Stored {
  entry: TreeEntry;
  filter: string | undefined;
}

export interface MergedVersions {
  entry: TreeEntry;
  /** Versions that stand beside the file, by their paths. */
  copies: Map<string, Stored>;
  isConflict: boolean;
  /** A version in the clear that must be encrypted to go with the merge, and cannot be here. */
  leftOut?: boolean;
}

interface Opened extends Stored {
  stored: Buffer;
  /** Null when this device cannot undo the filter. */
  text: Buffer | null;
}

/** `target` has the rules of the merged commit. */
export class VersionMerge {
  constructor(
    private readonly converter: Converter,
    private readonly target: ScratchTree,
  ) {}

  async merge(path: string, base: Version | null, ours: Version, theirs: Version): Promise<MergedVersions> {
    const { converter, target } = this;
    const [a, b] = [ours.entry, theirs.entry];
    const mode = [a.mode, b.mode].sort().find((candidate) => candidate !== base?.entry.mode) ?? a.mode;
    const olderVersions = base && isRegularFile(base.entry) ? [base] : [];
    const opened = await this.open([ours, theirs, ...olderVersions]);
    if (!opened) return this.sideBySide(path, ours, theirs);
    const [x, y, old] = opened as [Opened, Opened, Opened?];
    const [filter, attribute] = await Promise.all([
      this.filterOf(target, path),
      ownMergeAttribute(converter, target, path),
    ]);
    const stored = [old?.stored ?? null, x.stored, y.stored] as const;
    const byOwnDriver = attribute && (await runOwnDriver(converter, attribute, path, stored));
    if (byOwnDriver)
      return { entry: { mode, id: await writeBlob(converter.top, byOwnDriver) }, copies: new Map(), isConflict: false };

    const inside = inVault(converter, path);
    const name = inside ?? (path as VaultPath);
    const strategy =
      attribute === 'union' ? attribute : /^(?:unset|binary)$/.test(attribute ?? '') ? 'binary' : undefined;
    const options = { newFolder: converter.newFolder, strategy } as const;
    if (x.text && y.text && old?.text !== null && this.canStore(filter, [x, y])) {
      const merged = mergeFile(name, old?.text ?? null, x.text, y.text, { ...options, byGitAlone: !inside });
      const result = await this.store(path, mode, filter, merged, [x, y]).catch(() => null);
      if (result) return result;
    } else if (opened.every((one) => one.filter === filter)) {
      const merged = mergeFile(name, ...stored, { ...options, byGitAlone: true });
      if (!merged.isConflict)
        return { ...merged, entry: { mode, id: await writeBlob(converter.top, merged.content) }, copies: new Map() };
    }
    return this.sideBySide(path, ours, theirs);
  }

  /** For a file that one device deleted, or renamed otherwise. */
  async contest(base: Version, version: Version, record: Omit<ConflictRecord, 'other'>): Promise<MergedVersions> {
    const { path, entry } = version;
    const asItIs = { entry, copies: new Map(), isConflict: true };
    const [kept, old] = (isRegularFile(entry) && isRegularFile(base.entry) && (await this.open([version, base]))) || [];
    const filter = await this.filterOf(this.target, path);
    if (!kept?.text || !old?.text || !this.canStore(filter, [kept])) return asItIs;
    const merged = keepContested(inVault(this.converter, path) ?? (path as VaultPath), old.text, kept.text, record);
    return this.store(path, entry.mode, filter, merged, [kept]).catch(() => asItIs);
  }

  /** A submodule stays in place, or else the version that suits the path's filter. */
  async sideBySide(path: string, ...versions: [Version, Version]): Promise<MergedVersions> {
    const filter = await this.filterOf(this.target, path);
    const forms = await Promise.all(versions.map((version) => this.storedForm(version)));
    const rank = (one: Stored): string =>
      `${Number(!isSubmodule(one.entry))}${Number(one.filter !== filter)}${one.entry.mode}${one.entry.id}`;
    const both = await Promise.all(forms.map((form) => this.encryptedIfDue(path, form, filter)));
    const [kept, aside] = both.filter((form) => form !== null).sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
    if (!kept || !aside)
      return { entry: (kept ?? versions[1]).entry, copies: new Map(), isConflict: false, leftOut: true };
    return { entry: kept.entry, copies: new Map([[conflictCopyPath(path, aside.entry.id), aside]]), isConflict: true };
  }

  private async encryptedIfDue(path: string, form: Stored, filter: string | undefined): Promise<Stored | null> {
    const { top, config } = this.converter;
    if (!mayEncrypt(filter) || mayEncrypt(form.filter) || !isRegularFile(form.entry)) return form;
    if (form.filter !== undefined || !config.canFilter(filter, 'clean')) return null;
    const [bytes = Buffer.alloc(0)] = await readBlobs(top, [form.entry.id]);
    const id = await this.target.write(path, form.entry, bytes).catch(() => null);
    return id === null ? null : { entry: { ...form.entry, id }, filter };
  }

  async storedForm({ path, entry, tree }: Version): Promise<Stored> {
    return { entry, filter: isRegularFile(entry) ? await this.filterOf(tree, path) : undefined };
  }

  /** git's own rule files are never filtered, and their merge decides what the others' rules are. */
  private async filterOf(tree: ScratchTree, path: string): Promise<string | undefined> {
    return nameOf(path) === ATTRIBUTES_FILE ? undefined : (await tree.filters([path])).get(path);
  }

  /** What was encrypted is never written in the clear, even if its rule has gone. */
  private canStore(filter: string | undefined, sides: readonly Stored[]): boolean {
    const losesCipher = !mayEncrypt(filter) && sides.some((side) => mayEncrypt(side.filter));
    return !losesCipher && (filter === undefined || this.converter.config.canFilter(filter, 'clean'));
  }

  /** Null when they are too large to merge. */
  private async open(versions: readonly Version[]): Promise<Opened[] | null> {
    const { top, config } = this.converter;
    const ids = versions.map(({ entry }) => entry.id);
    if ((await blobSizes(top, ids)).some((size) => size > LARGE_BYTES)) return null;
    const blobs = await readBlobs(top, ids);
    const opened: Opened[] = [];
    for (const [at, version] of versions.entries()) {
      const { path, entry, tree } = version;
      const [stored = Buffer.alloc(0), { filter }] = [blobs[at], await this.storedForm(version)];
      // Of what Git LFS keeps, only a small file can be text.
      const size = filter === 'lfs' ? Number(/^size (\d+)$/m.exec(stored.toString('latin1', 0, 1024))?.[1] ?? 0) : 0;
      if (size > (isNotePath(path) ? LARGE_BYTES : LARGE_BYTES / 16)) return null;
      const isReadable =
        filter !== undefined && (config.canFilter(filter, 'smudge') || config.canFilter(filter, 'clean'));
      const text = filter === undefined ? stored : isReadable ? await tree.read(path, entry).catch(() => null) : null;
      opened.push({ entry, filter, stored, text });
    }
    return opened;
  }

  private async store(
    path: string,
    mode: string,
    filter: string | undefined,
    merged: MergedFile,
    sides: readonly Opened[],
  ): Promise<MergedVersions> {
    const { top, prefix } = this.converter;
    const entryOf = async (bytes: Buffer): Promise<TreeEntry> => {
      const same = sides.find((side) => side.filter === filter && side.text?.equals(bytes));
      const [{ entry: earlier }] = sides as [Opened];
      return {
        mode,
        id: same?.entry.id ?? (await (filter ? this.target.write(path, earlier, bytes) : writeBlob(top, bytes))),
      };
    };
    const copies = new Map<string, Stored>();
    for (const [name, bytes] of merged.copies)
      copies.set(path.startsWith(prefix) ? prefix + name : name, { entry: await entryOf(bytes), filter });
    return { entry: await entryOf(merged.content), copies, isConflict: merged.isConflict };
  }
}
