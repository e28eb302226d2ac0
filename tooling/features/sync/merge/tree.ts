import { CairnError } from '../../../core/errors.js';
import { type Change, isRegularFile, sameEntry, type TreeEntry } from '../../../core/git/changes.js';
import { readBlobs, writeBlob } from '../../../core/git/objects.js';
import { diffWithRenames } from '../../../core/git/renames.js';
import { inVault, type Repository } from '../../../core/git/repository.js';
import { type ConflictRecord, conflictCopyPath } from '../../../core/note/conflict-record.js';
import { folderOf, type VaultPath } from '../../../core/vault/paths.js';
import { keepContested, type MergedFile, mergeFile } from './file.js';

export interface MergedTree {
  /** What the merge holds at every path that either side touched. Null where it holds nothing. */
  entries: Map<string, TreeEntry | null>;
  conflicts: VaultPath[];
}

/** Where a file of the base is on one side. */
interface Version {
  path: string;
  entry: TreeEntry;
}

/** Merges two commits in git's object store. It touches neither the files on disk nor the index. */
export async function mergeTrees(
  repository: Repository,
  base: string,
  ours: string,
  theirs: string,
): Promise<MergedTree> {
  const changesTo = (commit: string): Promise<Change[]> =>
    diffWithRenames(repository.top, ['diff-tree', '-r'], base, commit);
  return new TreeMerge(repository).run(await Promise.all([changesTo(ours), changesTo(theirs)]));
}

class TreeMerge {
  private readonly entries = new Map<string, TreeEntry | null>();
  private readonly conflicts = new Set<VaultPath>();

  constructor(private readonly repository: Repository) {}

  async run(sides: Change[][]): Promise<MergedTree> {
    const origins = new Map<string, TreeEntry>();
    const fates = sides.map((changes) => {
      const fate = new Map<string, Version | null>();
      for (const { path, from = path, before, after } of changes) {
        this.entries.set(path, null).set(from, null);
        if (before) origins.set(from, before);
        if (before) fate.set(from, after && { path, entry: after });
      }
      return fate;
    });
    for (const [path, entry] of [...origins].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const [a, b] = fates.map((fate) => fate.get(path));
      if (a !== undefined && b !== undefined) await this.mergeFates({ path, entry }, a, b);
      else if (a ?? b) await this.place((a ?? b) as Version);
    }
    for (const { path, before, after } of sides.flat()) if (!before && after) await this.place({ path, entry: after });
    this.makeWayForFolders();
    return { entries: this.entries, conflicts: [...this.conflicts].sort() };
  }

  /** For a file that both sides did something to. */
  private async mergeFates(base: Version, a: Version | null, b: Version | null): Promise<void> {
    if (!a || !b) {
      if (a ?? b) await this.contest(base, (a ?? b) as Version, { kind: 'deleted' });
    } else if (a.path !== b.path && a.path !== base.path && b.path !== base.path) {
      const [first, second] = a.path < b.path ? [a, b] : [b, a];
      await this.place(first);
      await this.contest(base, second, { kind: 'renamed', name: this.vaultPath(first.path) });
    } else {
      // An edit follows a rename.
      const path = a.path === base.path ? b.path : a.path;
      await this.place({ path, entry: await this.mergeEntries(path, base.entry, a.entry, b.entry) });
    }
  }

  private async contest(base: Version, { path, entry }: Version, record: Omit<ConflictRecord, 'other'>): Promise<void> {
    const inside = this.vaultPath(path);
    this.conflicts.add(inside);
    if (!isRegularFile(entry) || !isRegularFile(base.entry)) return this.place({ path, entry });
    const [old, content] = (await readBlobs(this.repository.top, [base.entry.id, entry.id])) as [Buffer, Buffer];
    return this.place({
      path,
      entry: await this.store(inside, entry.mode, keepContested(inside, old, content, record)),
    });
  }

  /** Two files that arrive at one path are merged as strangers. */
  private async place({ path, entry }: Version): Promise<void> {
    const there = this.entries.get(path);
    this.entries.set(path, there ? await this.mergeEntries(path, null, there, entry) : entry);
  }

  private async mergeEntries(path: string, base: TreeEntry | null, a: TreeEntry, b: TreeEntry): Promise<TreeEntry> {
    if (sameEntry(a, b) || sameEntry(base, b)) return a;
    if (sameEntry(base, a)) return b;
    if (!isRegularFile(a) || !isRegularFile(b)) {
      const [kept, aside] = `${a.mode}${a.id}` < `${b.mode}${b.id}` ? [a, b] : [b, a];
      this.setAside(path, aside);
      return kept;
    }
    const [ours, theirs, old = null] = (await readBlobs(
      this.repository.top,
      [a, b, base].filter(isRegularFile).map(({ id }) => id),
    )) as [Buffer, Buffer, Buffer?];
    const mode = [a.mode, b.mode].sort().find((candidate) => candidate !== base?.mode) ?? a.mode;
    const inside = inVault(this.repository, path);
    // Outside the vault a file is plain text to Cairn, whatever its name, and a conflict there is not Cairn's to settle.
    const merged = mergeFile(inside ?? ('outside' as VaultPath), old, ours, theirs);
    return this.store(merged.isConflict ? this.vaultPath(path) : inside, mode, merged);
  }

  private async store(
    path: VaultPath | null,
    mode: string,
    { content, copies, isConflict }: MergedFile,
  ): Promise<TreeEntry> {
    const { top, prefix } = this.repository;
    if (isConflict && path) this.conflicts.add(path);
    for (const [copy, bytes] of copies) this.entries.set(prefix + copy, { mode, id: await writeBlob(top, bytes) });
    return { mode, id: await writeBlob(top, content) };
  }

  private setAside(path: string, entry: TreeEntry): void {
    this.conflicts.add(this.vaultPath(path));
    this.entries.set(conflictCopyPath(path, entry.id), entry);
  }

  /** One device may have made a file where the other made a folder. */
  private makeWayForFolders(): void {
    for (const [path, entry] of [...this.entries]) {
      for (let folder = folderOf(path); entry && folder !== ''; folder = folderOf(folder)) {
        const inTheWay = this.entries.get(folder);
        if (!inTheWay) continue;
        this.setAside(folder, inTheWay);
        this.entries.set(folder, null);
      }
    }
  }

  private vaultPath(path: string): VaultPath {
    const inside = inVault(this.repository, path);
    if (inside) return inside;
    throw new CairnError(
      'conflict',
      `Both sides changed ${path}, which is outside the vault. Nothing was merged. Run \`git pull\`, settle it, and sync again.`,
    );
  }
}
