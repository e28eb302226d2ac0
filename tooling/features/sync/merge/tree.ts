import { CairnError } from '../../../core/errors.js';
import { type Change, isRegularFile, isSubmodule, sameEntry, type TreeEntry } from '../../../core/git/changes.js';
import { inVault } from '../../../core/git/repository.js';
import { mayEncrypt } from '../../../core/git/rules.js';
import type { Converter, ScratchTree } from '../../../core/git/scratch-tree.js';
import { type ConflictRecord, conflictCopyPath } from '../../../core/note/conflict-record.js';
import { folderOf } from '../../../core/vault/paths.js';
import { isLayout } from './file.js';
import { newerSubmodule } from './submodule.js';
import { type MergedVersions, type Stored, type Version, VersionMerge } from './versions.js';

/** Paths start at the top of the repository. */
export interface MergedTree {
  /** What the merge holds at every path that either side touched. Null where it holds nothing. */
  entries: Map<string, TreeEntry | null>;
  conflicts: string[];
  /** The versions that stand beside a file, and the filter that each was stored through. */
  copies: Map<string, Stored>;
  /** Files of ours whose version is not in the merge, since this device cannot encrypt it. */
  leftOut: string[];
  /** Files of ours in the clear whose edit has followed a move to an encrypted place. */
  sealed: string[];
}

export interface Side {
  changes: Change[];
  tree: ScratchTree;
}

/** Decides what becomes of each file that either side changed. */
export class TreeMerge {
  private readonly placed = new Map<string, Version | null>();
  private readonly conflicts = new Set<string>();
  private readonly copies = new Map<string, Stored>();
  private readonly leftOut: string[] = [];
  private readonly sealed: string[] = [];
  private theirRules: ScratchTree | undefined;
  private readonly versions: VersionMerge;

  constructor(
    private readonly converter: Converter,
    private readonly target: ScratchTree,
  ) {
    this.versions = new VersionMerge(converter, target);
  }

  /** Ours is the first side. */
  async run(baseTree: ScratchTree, sides: readonly Side[]): Promise<MergedTree> {
    this.theirRules = sides[1]?.tree;
    const origins = new Map<string, TreeEntry>();
    const fates = sides.map(({ changes, tree }) => {
      const fate = new Map<string, Version | null>();
      for (const { path, from = path, before, after } of changes) {
        this.placed.set(path, null).set(from, null);
        if (before) origins.set(from, before);
        if (before) fate.set(from, after && { path, entry: after, tree });
      }
      return fate;
    });
    for (const [path, entry] of [...origins].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const [a, b] = fates.map((fate) => fate.get(path));
      if (a !== undefined && b !== undefined) await this.mergeFates({ path, entry, tree: baseTree }, a, b);
      else if (a ?? b) await this.place((a ?? b) as Version);
    }
    for (const { changes, tree } of sides)
      for (const { path, before, after } of changes)
        if (!before && after) await this.place({ path, entry: after, tree });
    await this.makeWayForFolders();
    const entries = new Map([...this.placed].map(([path, version]) => [path, version?.entry ?? null]));
    for (const [path, { entry }] of this.copies) entries.set(path, entry);
    return {
      entries,
      conflicts: [...this.conflicts].sort(),
      copies: this.copies,
      leftOut: this.leftOut,
      sealed: this.sealed,
    };
  }

  /** For a file that both sides did something to. */
  private async mergeFates(base: Version, a: Version | null, b: Version | null): Promise<void> {
    if (!a || !b) {
      // The other device has stopped sharing it. Our edit stays on disk, and is taken out before the push.
      if (a && (await this.isNewlyIgnored(a))) await this.place(a);
      // A device that stops sharing its editor's layout means it.
      else if ((a ?? b) && !isLayout(base.path)) await this.contest(base, (a ?? b) as Version, { kind: 'deleted' });
    } else if (a.path !== b.path && a.path !== base.path && b.path !== base.path) {
      const [first, second] = a.path < b.path ? [a, b] : [b, a];
      await this.place(first);
      await this.contest(base, second, { kind: 'renamed', name: this.vaultPath(first.path) });
    } else {
      // An edit follows a rename.
      const merged = await this.mergeAt(a.path === base.path ? b.path : a.path, base, a, b);
      const [own, moved] =
        merged.path === a.path ? [] : await Promise.all([a, merged].map((one) => this.versions.storedForm(one)));
      if (mayEncrypt(moved?.filter) && !mayEncrypt(own?.filter)) this.sealed.push(a.path);
      await this.place(merged);
    }
  }

  private async isNewlyIgnored({ path, tree }: Version): Promise<boolean> {
    if (tree === this.theirRules) return false;
    return (await this.theirRules?.ignored([path]))?.has(path) === true && !(await tree.ignored([path])).has(path);
  }

  private async contest(base: Version, version: Version, record: Omit<ConflictRecord, 'other'>): Promise<void> {
    await this.place(this.accept(version.path, await this.versions.contest(base, version, record)));
  }

  /** Two files that arrive at one path are merged as strangers. */
  private async place(version: Version): Promise<void> {
    const there = this.placed.get(version.path);
    this.placed.set(version.path, there ? await this.mergeAt(version.path, null, there, version) : version);
  }

  private async mergeAt(path: string, base: Version | null, a: Version, b: Version): Promise<Version> {
    const old = base?.entry ?? null;
    const changed = sameEntry(a.entry, b.entry) || sameEntry(old, b.entry) ? a : sameEntry(old, a.entry) ? b : null;
    if (changed && (changed.path === path || (await this.fitsAt(path, changed)))) return { ...changed, path };
    if (isSubmodule(a.entry) && isSubmodule(b.entry)) {
      const newer = await newerSubmodule(this.converter, path, a.entry, b.entry);
      if (!newer) this.conflicts.add(this.checked(path));
      // The published commit stands. The other is still in the submodule's own history.
      return { ...b, path, entry: newer ?? b.entry };
    }
    const areFiles = isRegularFile(a.entry) && isRegularFile(b.entry);
    const merged = await (areFiles ? this.versions.merge(path, base, a, b) : this.versions.sideBySide(path, a, b));
    if (merged.leftOut) this.leftOut.push(a.path);
    return this.accept(path, merged);
  }

  /** An edit that follows a rename must be stored as the new path's filter says. */
  private async fitsAt(path: string, version: Version): Promise<boolean> {
    const [there, here] = await Promise.all(
      [version, { ...version, path, tree: this.target }].map((one) => this.versions.storedForm(one)),
    );
    return there?.filter === here?.filter;
  }

  private accept(path: string, { entry, copies, isConflict }: MergedVersions): Version {
    if (isConflict) this.conflicts.add(this.checked(path));
    for (const [copy, stored] of copies) this.copies.set(copy, stored);
    return { path, entry, tree: this.target };
  }

  /** One device may have made a file where the other made a folder. */
  private async makeWayForFolders(): Promise<void> {
    for (const [path, version] of [...this.placed]) {
      for (let folder = folderOf(path); version && folder !== ''; folder = folderOf(folder)) {
        const inTheWay = this.placed.get(folder);
        if (!inTheWay) continue;
        this.conflicts.add(this.checked(folder));
        // A submodule has its place in .gitmodules, so the files give way to it.
        if (isSubmodule(inTheWay.entry)) {
          const name = folder + path.slice(folder.length).replaceAll('/', '-');
          this.copies.set(conflictCopyPath(name, version.entry.id), await this.versions.storedForm(version));
          this.placed.set(path, null);
          break;
        }
        this.copies.set(conflictCopyPath(folder, inTheWay.entry.id), await this.versions.storedForm(inTheWay));
        this.placed.set(folder, null);
      }
    }
  }

  private vaultPath(path: string): string {
    return this.checked(path).slice(this.converter.prefix.length);
  }

  /** A conflict outside the vault is not Cairn's to settle. */
  private checked(path: string): string {
    if (inVault(this.converter, path)) return path;
    throw new CairnError(
      'conflict',
      `Both sides changed ${path}, which is outside the vault. Nothing was merged. Run \`git pull\`, settle it, and sync again.`,
    );
  }
}
