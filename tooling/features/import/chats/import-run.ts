import { liveSessions } from '../../../core/conversation/live.js';
import { conversationKey } from '../../../core/conversation/model.js';
import { isDiskUnwritable, messageOf } from '../../../core/errors.js';
import { buildId } from '../../../core/package.js';
import { isArchived, type VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import type { SourceFile } from '../files/source-file.js';
import type { Conversation } from './conversation.js';
import { excludedProjects, exclusionTest } from './exclusions.js';
import { findSources } from './histories.js';
import type { KnownParent } from './importer.js';
import { Ledger } from './ledger.js';
import { BY_ID, type OtherFormats } from './other-formats.js';
import { projectIdFinder } from './project-ids.js';
import { readConversations, type Skipped } from './reader.js';
import { Scrubber } from './scrub.js';
import { SourceCache, type SourceResult } from './source-cache.js';
import { ConversationLookup } from './storing/conversation-lookup.js';
import { isEmpty, toDraft } from './storing/draft.js';
import { NoteStore } from './storing/note-store.js';
import { moveConversation } from './storing/retire.js';
import { type ImportReport, Tally } from './tally.js';

export async function openStore(vault: Vault, dryRun: boolean): Promise<NoteStore> {
  // Not left to a watcher: a note that was moved a moment ago must be found.
  await vault.index.refresh();
  return new NoteStore(
    vault.root,
    await vault.index.read((db) => new ConversationLookup(db), { refresh: false }),
    dryRun,
  );
}

/** One import, from its source files to the report. */
export class ImportRun {
  private readonly tally = new Tally();
  private readonly cache: SourceCache;
  private readonly ledger: Ledger;
  private readonly isExcluded: (conversation: Conversation) => boolean;
  private readonly started = new Date().toISOString();
  /** Opened at the first source that has changed, since that needs the index. */
  private store: NoteStore | undefined;
  private undone = new Set<string>();
  private readonly otherNotes: VaultPath[] = [];
  private done = 0;
  private total = 0;

  private readonly liveFolders: ReadonlyMap<string, string>;
  private readonly projectIdOf: (conversation: Conversation) => string | undefined;
  private readonly listener = {
    onSkipped: (skipped: Skipped): void => void this.tally.skipped.push(skipped),
    exclude: (): void => void this.tally.filtered++,
  };

  constructor(
    private readonly vault: Vault,
    private readonly paths: readonly string[],
    private readonly dryRun: boolean,
    /** Of a database that holds many sessions, take only this one. */
    private readonly session?: string,
    private readonly others?: OtherFormats,
  ) {
    const exclude = excludedProjects(vault.root);
    this.isExcluded = exclusionTest(exclude);
    this.cache = new SourceCache(vault.root, JSON.stringify([buildId(), exclude]));
    this.liveFolders = new Map([...liveSessions(vault.root).all()].map(([id, { folder }]) => [id, folder]));
    this.projectIdOf = projectIdFinder(vault.root);
    this.ledger = new Ledger(vault.root);
  }

  get written(): VaultPath[] {
    return [...(this.store?.written ?? []), ...this.otherNotes];
  }

  async run(): Promise<ImportReport> {
    const onDisk = this.others && this.paths.length === 0 ? [] : findSources(this.paths, this.listener.onSkipped);
    const files = [...onDisk, ...(this.others?.files ?? [])];
    this.total = files.reduce((sum, { size }) => sum + size, 0);
    // A session that copies another's history waits until that one is in the vault.
    const waiting: { file: SourceFile; since: string }[] = [];
    for (const file of files) {
      const since = await this.importFile(file, files.length > 1);
      if (since !== undefined) waiting.push({ file, since });
    }
    for (const { file } of waiting.sort((a, b) => a.since.localeCompare(b.since))) await this.importFile(file, false);
    this.store?.linkRelatives((file, error) => this.tally.skipped.push({ file, reason: messageOf(error) }));
    await this.finishOthers();
    if (!this.dryRun) this.cache.save();
    return this.tally.report(this.dryRun);
  }

  private async finishOthers(): Promise<void> {
    await this.others?.finish({
      ...this.listener,
      wasUndone: (id) => this.undone.has(BY_ID + id),
      count: ({ id, type, path, outcome, file, redacted }) => {
        this.tally.count(BY_ID + id, outcome, path, redacted, type);
        if (this.dryRun || outcome === 'unchanged') return;
        this.otherNotes.push(path);
        if (outcome === 'added') this.ledger.append({ key: BY_ID + id, source: file, run: this.started });
      },
    });
  }

  /** If the file has to wait, returns the time at which its own messages start. */
  private async importFile(file: SourceFile, mayWait: boolean): Promise<string | undefined> {
    const stamp = this.cache.stampOf(file);
    const recalled = this.cache.recall(file, stamp);
    const doneBefore = this.done;
    const skippedBefore = this.tally.skipped.length;
    const advance = (bytes: number): void => {
      this.done += bytes;
      this.vault.progress('Importing', this.done, this.total);
    };
    // Naming a source brings back what an undo archived.
    if (recalled && !recalled.notes.some(({ path }) => this.paths.length > 0 && isArchived(path))) {
      for (const { key } of recalled.notes) this.tally.count(key, 'unchanged');
      for (const status of ['empty', 'excluded'] as const)
        for (const key of recalled[status]) this.tally.count(key, status);
      return void advance(file.size);
    }

    const store = await this.openOnce();
    const knownParent: KnownParent = (provider, id) => store.lookup.get(conversationKey({ provider, id }))?.parent;
    const result: SourceResult = { notes: [], empty: [], excluded: [] };
    let isClaimed = false;
    const claim = async (entry: SourceFile, onBytes: (count: number) => void): Promise<boolean> => {
      const isTheirs = (await this.others?.claim(entry, { ...this.listener, onBytes })) ?? false;
      isClaimed ||= isTheirs;
      return isTheirs;
    };
    for await (const conversation of readConversations(file, {
      onSkipped: this.listener.onSkipped,
      onEmpty: (path) => {
        result.empty.push(path);
        this.tally.count(path, 'empty');
      },
      claim,
      onBytes: advance,
      knownParent,
      session: this.session,
    })) {
      const hasHistory = conversation.branches.some(
        ({ kind, messages }) => kind === 'inherited' && messages.length > 0,
      );
      if (mayWait && hasHistory && result.notes.length === 0) {
        this.done = doneBefore;
        this.tally.skipped.length = skippedBefore;
        return conversation.messages[0]?.time ?? '';
      }
      await this.importConversation(store, conversation, file, result);
    }
    advance(doneBefore + file.size - this.done);
    // A problem is reported again each time, until it is mended.
    if (this.tally.skipped.length === skippedBefore && this.session === undefined && !isClaimed)
      this.cache.remember(file, stamp, result);
    return undefined;
  }

  private async openOnce(): Promise<NoteStore> {
    if (!this.store) {
      this.store = await openStore(this.vault, this.dryRun);
      if (this.paths.length > 0 || this.others)
        this.undone = new Set(this.ledger.read().flatMap(({ key, undone }) => (undone ? [key] : [])));
    }
    return this.store;
  }

  private async importConversation(
    store: NoteStore,
    source: Conversation,
    file: SourceFile,
    result: SourceResult,
  ): Promise<void> {
    // Some transcripts name no folder, and then the one that a hook reported counts.
    const project = source.project ?? this.liveFolders.get(source.id);
    const leftOut = this.isExcluded({ ...source, project }) ? 'excluded' : isEmpty(source) ? 'empty' : undefined;
    if (leftOut) {
      result[leftOut].push(conversationKey(source));
      this.tally.count(conversationKey(source), leftOut);
      return;
    }
    try {
      const scrubber = new Scrubber();
      const told = toDraft(scrubber.conversation(source));
      // These are no part of the hash, which must be the same on every device.
      const draft = { ...told, project: told.project ?? project, projectId: this.projectIdOf({ ...source, project }) };
      const key = conversationKey(draft);
      const record = (): void =>
        void (this.dryRun || this.ledger.append({ key, source: file.path, run: this.started }));
      const stored = this.undone.delete(key) ? store.lookup.get(key) : undefined;
      const restored =
        stored && (await moveConversation(this.vault.root, store, stored, { way: 'restore', dryRun: this.dryRun }));
      if (restored) record();
      const { outcome, path } = store.store(draft, record);
      this.tally.count(key, restored ? 'added' : outcome, restored || path, scrubber.redacted);
      result.notes.push({ key, path });
    } catch (error) {
      if (isDiskUnwritable(error)) throw error;
      this.tally.skipped.push({ file: file.path, reason: `conversation ${source.id}: ${messageOf(error)}` });
    }
  }
}
