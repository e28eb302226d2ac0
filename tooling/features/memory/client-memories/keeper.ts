// Keeps the vault in step with the clients' memory files, without undoing anything that the person did there.
import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { factPath } from '../../../core/note/fact.js';
import { today } from '../../../core/text/dates.js';
import { foldName } from '../../../core/text/fold.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import { ARCHIVE_FOLDER, childOf, type VaultPath } from '../../../core/vault/paths.js';
import { recordArrival } from '../../../core/vault/usage.js';
import type { Writer } from '../../notes/index.js';
import { retireFact, type StoredFact, storeFact } from '../index.js';
import { belongingOf, isAsImported, isLong, notePathOf, noteText } from './long-note.js';
import { isMemorySource, type MemoryFile, type PlacedMemory } from './read.js';

export interface MemoryChange {
  path: string;
  status: 'added' | 'updated' | 'archived';
  text: string;
  project: string | null;
}

const broughtSchema = z.object({
  key: z.string(),
  project: z.string().nullable(),
  path: z.custom<VaultPath>((path) => typeof path === 'string'),
});
type Brought = z.output<typeof broughtSchema>;

type Known = Pick<
  StoredFact,
  'path' | 'key' | 'text' | 'projects' | 'projectKeys' | 'isPersons' | 'pinned' | 'sources'
>;

const isSame = (brought: Brought, { key, project }: PlacedMemory): boolean =>
  brought.key === key &&
  (brought.project === null ? project === null : Boolean(project?.ids.includes(brought.project)));

export class MemoryKeeper {
  readonly changes: MemoryChange[] = [];
  readonly skipped: { file: string; reason: string }[] = [];
  unchanged = 0;
  /** What each file has brought. It is the device's own, since two devices have different files of one name. */
  private readonly brought: DeviceState<Brought[]>;
  /** The facts' keys and the notes' paths that an import archived. Unlike what was forgotten, they may return. */
  private readonly withdrawn: DeviceState<boolean>;
  private readonly believed: Map<string, Known>;
  private readonly stillSaid: Set<string>;

  constructor(
    private readonly writer: Writer,
    private readonly files: readonly MemoryFile[],
    /** These are still in their files, so what they brought before they were excluded stays. */
    excluded: readonly string[],
    believed: readonly StoredFact[],
    /** The keys of all facts that the vault has had, believed or not. */
    private readonly everKnown: ReadonlySet<string>,
  ) {
    this.brought = new DeviceState(writer.vault.root, 'client-memories', z.array(broughtSchema));
    this.withdrawn = new DeviceState(writer.vault.root, 'withdrawn-memories', z.boolean());
    this.believed = new Map(believed.map((fact) => [fact.key, fact]));
    const unread = [...this.brought.all()].filter(([name]) => !files.some(({ file }) => file === name));
    this.stillSaid = new Set(
      [...files.flatMap(({ memories }) => memories), ...unread.flatMap(([, all]) => all)].map(({ key }) => key),
    );
    for (const key of excluded) this.stillSaid.add(key);
  }

  async keepAll(): Promise<void> {
    for (const file of this.files) await this.keepFile(file);
  }

  private async keepFile(file: MemoryFile): Promise<void> {
    const before = this.brought.get(file.file) ?? [];
    const gone = before.filter(({ key }) => !this.stillSaid.has(key));
    const now: Brought[] = [];
    for (const memory of file.memories) {
      const count = this.changes.length;
      const earlier = memory.title === undefined ? undefined : gone[0];
      await this.attempt(file, async () => {
        const path = before.find((one) => isSame(one, memory))?.path ?? (await this.bring(file, memory, earlier));
        now.push({ key: memory.key, project: memory.project?.id ?? null, path });
        this.unchanged += Number(this.changes.length === count);
      });
    }
    // What could not be written is tried again next time, and what it was to replace stays until then.
    if (now.length < file.memories.length) now.push(...gone.splice(0));
    for (const old of gone.filter(({ path }) => !now.some((one) => one.path === path)))
      await this.attempt(file, () => this.withdraw(old));
    if (!this.writer.dryRun) this.brought.set(file.file, now);
  }

  private async attempt({ file }: MemoryFile, step: () => Promise<void>): Promise<void> {
    try {
      await step();
    } catch (error) {
      if (!(error instanceof CairnError)) throw error;
      this.skipped.push({ file, reason: error.message.replaceAll('\n', ' ') });
    }
  }

  /** `earlier` is what the same file said before. If the person has removed that, its new wording stays out too. */
  private async bring(file: MemoryFile, memory: PlacedMemory, earlier: Brought | undefined): Promise<VaultPath> {
    if (earlier && !this.believed.has(earlier.key) && !this.writer.read(earlier.path)) return earlier.path;
    return isLong(memory) ? this.bringNote(file, memory) : this.bringFact(file, memory, earlier);
  }

  private async bringFact({ day, source }: MemoryFile, memory: PlacedMemory, earlier?: Brought): Promise<VaultPath> {
    const { key, text, category, project } = memory;
    const twin = this.believed.get(key);
    if (!twin && this.everKnown.has(key) && !this.withdrawn.get(key)) return factPath(text);
    const keys = project ? [...project.ids, project.name].map(foldName) : [];
    const holdsHere = twin?.projectKeys.length === 0 || twin?.projectKeys.some((one) => keys.includes(one));
    // An agent's note must not carry the person's rule into another project.
    if (twin && (holdsHere || twin.isPersons || !project)) return twin.path;

    const older = earlier && this.replaceable(earlier);
    const { projects = [], projectIds = [] } = belongingOf(memory);
    const fact = { text, category, projects, projectIds, created: day, sources: [source] };
    const stored = await storeFact(this.writer, { ...fact, supersedes: older ? [older] : [] }, twin ? [twin] : []);
    const path = stored.path as VaultPath;
    const projectKeys = [...(twin?.projectKeys ?? []), ...projectIds.map(foldName)];
    this.believed.set(key, { ...fact, pinned: false, isPersons: false, ...twin, path, key, projectKeys });
    if (older) this.noteWithdrawn(older.key);
    if (!this.writer.dryRun) {
      this.withdrawn.set(key, undefined);
      recordArrival(this.writer.vault.root, path);
    }
    this.changes.push({ path, status: older ? 'updated' : 'added', text, project: project?.name ?? null });
    return path;
  }

  private async bringNote(file: MemoryFile, memory: PlacedMemory): Promise<VaultPath> {
    const path = notePathOf(file, memory);
    const existing = this.writer.read(path);
    const wasArchived = !existing && this.writer.read(childOf(ARCHIVE_FOLDER, path)) && !this.withdrawn.get(path);
    if (wasArchived || String(existing?.note.properties.checksum) === memory.key) return path;
    if (existing && !isAsImported(existing)) {
      this.skipped.push({
        file: file.file,
        reason: `it has changed, but you have edited ${path}, which stays as it is`,
      });
      return path;
    }
    await this.writer.save(path, (current) => noteText(current, file, memory));
    if (!this.writer.dryRun) this.withdrawn.set(path, undefined);
    const { text, project } = memory;
    this.changes.push({ path, status: existing ? 'updated' : 'added', text, project: project?.name ?? null });
    return path;
  }

  /** The fact that was brought, unless the person has made it theirs or it has been learnt elsewhere too. */
  private replaceable({ key }: Brought): Known | undefined {
    const fact = this.believed.get(key);
    const isOnlyNoted = fact && fact.sources.length > 0 && fact.sources.every(isMemorySource);
    return isOnlyNoted && !fact.isPersons && !fact.pinned ? fact : undefined;
  }

  private async withdraw(old: Brought): Promise<void> {
    const fact = this.replaceable(old);
    if (fact) {
      const path = await retireFact(this.writer, fact.path, today());
      this.noteWithdrawn(fact.key);
      this.changes.push({ path, status: 'archived', text: fact.text, project: fact.projects[0] ?? null });
      return;
    }
    const existing = this.writer.read(old.path);
    if (!existing || !isAsImported(existing)) return;
    const path = await this.writer.archive(old.path);
    this.noteWithdrawn(old.path);
    this.changes.push({ path, status: 'archived', text: existing.note.body, project: null });
  }

  private noteWithdrawn(name: string): void {
    this.believed.delete(name);
    if (!this.writer.dryRun) this.withdrawn.set(name, true);
  }
}
