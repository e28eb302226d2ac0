import { CairnError, codeOf, isMissingFile } from '../../core/errors.js';
import { findRepository } from '../../core/git/repository.js';
import { refuseUnseenFile } from '../../core/git/sparse.js';
import { editable, encodeNew } from '../../core/note/editable.js';
import { type Note, parseNote } from '../../core/note/parse.js';
import { readNoteBytes } from '../../core/note/read.js';
import { archivePath, moveFile } from '../../core/vault/archive.js';
import { IgnoreRules } from '../../core/vault/ignore-rules.js';
import { withLock } from '../../core/vault/lock.js';
import { toDisk, type VaultPath, writablePath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { createAtomically, writeAtomically } from '../../core/vault/write.js';

export interface Existing {
  text: string;
  note: Note;
  bytes: Buffer;
}

/** Changes notes on behalf of a command or an agent: atomically, in their own encoding, and within the policy. */
export class Writer {
  private readonly unindexed = new Set<VaultPath>();
  /** What a dry run would have left on disk. */
  private readonly pretended = new Map<VaultPath, Buffer | null>();

  constructor(
    readonly vault: Vault,
    readonly dryRun: boolean,
  ) {}

  read(path: VaultPath): Existing | null {
    const bytes = this.bytesAt(path);
    if (bytes === null) return null;
    const { text, readable } = editable(this.vault.root, path, bytes);
    return { text, bytes, note: parseNote(path, readable) };
  }

  /** Creates or changes a note, and returns whether that made a difference. `change` is asked again after a late save. */
  async save(path: VaultPath, change: (existing: Existing | null) => string): Promise<boolean> {
    this.requireVisible(path);
    const { refuseHarmfulWrite } = await import('./check/index.js');
    for (;;) {
      const existing = this.read(path);
      if (!existing) await refuseUnseenFile(this.vault.root, path);
      const text = change(existing);
      if (text === existing?.text) return false;
      const { root } = this.vault;
      const bytes = existing ? editable(root, path, existing.bytes).encode(text) : encodeNew(root, path, text);
      await refuseHarmfulWrite(this.vault, path, existing?.bytes ?? null, bytes);
      if (this.place(path, existing?.bytes, bytes)) return true;
    }
  }

  /** Like `save`, for a note that must exist. */
  edit(path: VaultPath, change: (existing: Existing) => string): Promise<boolean> {
    return this.save(path, (existing) => {
      if (existing) return change(existing);
      throw new CairnError('not-found', `${path} no longer exists.`);
    });
  }

  /** Writes any kind of file as it is given. */
  async put(path: VaultPath, bytes: Buffer, isExecutable = false): Promise<void> {
    this.requireVisible(path);
    const { refuseHarmfulWrite } = await import('./check/index.js');
    if (!this.bytesAt(path)) await refuseUnseenFile(this.vault.root, path);
    await refuseHarmfulWrite(this.vault, path, this.bytesAt(path), bytes);
    if (this.dryRun) return void this.pretended.set(path, bytes);
    writeAtomically(toDisk(this.vault.root, path), bytes, isExecutable ? { mode: 0o755 } : {});
    this.unindexed.add(path);
  }

  /** Copies a file that is about to be replaced into the archive, unless git has that version. */
  async keepUnlessCommitted(path: VaultPath): Promise<VaultPath | undefined> {
    const { root } = this.vault;
    const bytes = this.dryRun ? null : this.bytesAt(path);
    if (!bytes) return undefined;
    const { isCommitted } = await import('../../core/git/checked-out.js');
    const repository = findRepository(root);
    if (repository && (await isCommitted(repository, repository.prefix + path, bytes))) return undefined;
    const copy = archivePath(root, path);
    await this.protect(path, copy, true);
    createAtomically(toDisk(root, copy), bytes);
    this.unindexed.add(copy);
    return copy;
  }

  /** Makes sure that the text at `from` will be as well protected at `to`. */
  async protect(from: VaultPath, to: VaultPath, isCopy = false): Promise<void> {
    const { keepProtection } = await import('../../core/protection/keep.js');
    await keepProtection(this.vault.root, [[from, to]], { isCopy, dryRun: this.dryRun });
  }

  async requireUnlocked(path: VaultPath): Promise<void> {
    const { refuseHarmfulWrite } = await import('./check/index.js');
    await refuseHarmfulWrite(this.vault, path, this.bytesAt(path), null);
  }

  /** Retires a file, and returns where it is now. */
  async archive(path: VaultPath, to = archivePath(this.vault.root, path)): Promise<VaultPath> {
    await this.requireUnlocked(path);
    if (this.dryRun) this.pretended.set(to, this.bytesAt(path)).set(path, null);
    return this.archiveFolder(path, to);
  }

  /** Retires a folder in one step. */
  async archiveFolder(path: VaultPath, to = archivePath(this.vault.root, path)): Promise<VaultPath> {
    await this.protect(path, to);
    if (this.dryRun) return to;
    moveFile(this.vault.root, writablePath(this.vault.root, path), to);
    this.unindexed.add(path).add(to);
    return to;
  }

  /** Lets the index see what has been written so far. */
  async flush(): Promise<void> {
    const paths = [...this.unindexed];
    this.unindexed.clear();
    if (paths.length > 0) await this.vault.index.refresh({ paths });
  }

  private place(path: VaultPath, before: Buffer | undefined, bytes: Buffer): boolean {
    if (this.dryRun) return Boolean(this.pretended.set(path, bytes));
    const file = toDisk(this.vault.root, path);
    if (before ? !this.bytesAt(path)?.equals(before) : !createAtomically(file, bytes)) return false;
    if (before) writeAtomically(file, bytes);
    this.unindexed.add(path);
    return true;
  }

  private requireVisible(path: VaultPath): void {
    const { root } = this.vault;
    if (writablePath(root, path).toLowerCase() !== path.toLowerCase())
      throw new CairnError('outside-vault', `${path} leads through a symbolic link, which Cairn does not follow.`);
    if (new IgnoreRules(root, this.vault.settings().ignore).ignores(path, false))
      throw new CairnError('usage', `${path} is ignored by this vault, so Cairn would never see it.`);
  }

  private bytesAt(path: VaultPath): Buffer | null {
    if (this.pretended.has(path)) return this.pretended.get(path) ?? null;
    try {
      return readNoteBytes(this.vault.root, path);
    } catch (error) {
      if (isMissingFile(error)) return null;
      if (codeOf(error) !== 'ELOOP') throw error;
      throw new CairnError('outside-vault', `${path} is a symbolic link, which Cairn does not follow.`);
    }
  }
}

/** Runs `work` as the vault's only writer. Calls must not be nested. */
export function writing<T>(vault: Vault, work: (writer: Writer) => Promise<T>, dryRun = false): Promise<T> {
  return withLock(vault.root, 'write', async () => {
    const writer = new Writer(vault, dryRun);
    try {
      return await work(writer);
    } finally {
      await writer.flush();
    }
  });
}
