import fs from 'node:fs';
import { MARKER_START, RELATIVE_LINK } from '../../../../core/conversation/markup.js';
import { allMessages, conversationKey, type Message } from '../../../../core/conversation/model.js';
import { transcriptHead } from '../../../../core/conversation/write.js';
import { encodeLike } from '../../../../core/note/decode.js';
import { asText, field } from '../../../../core/note/fields.js';
import { MAX_NOTE_BYTES, refuseOversized } from '../../../../core/note/limits.js';
import { type Note, parseNote } from '../../../../core/note/parse.js';
import { readNote, readNoteBytes } from '../../../../core/note/read.js';
import { trimBlankLines } from '../../../../core/text/lines.js';
import { statIfPresent } from '../../../../core/vault/files.js';
import {
  childOf,
  type DiskPath,
  folderOf,
  pathFrom,
  stemOf,
  toDisk,
  type VaultPath,
  writablePath,
} from '../../../../core/vault/paths.js';
import { createAtomically, writeAtomically } from '../../../../core/vault/write.js';
import type { SourceMessage } from '../conversation.js';
import type { ConversationLookup, Shelved } from './conversation-lookup.js';
import type { Draft } from './draft.js';
import { newNoteText, updatedNoteText } from './note-text.js';
import { separateFiles, TIGHT_LIMITS, USUAL_LIMITS } from './side-files.js';

export type Outcome = 'added' | 'updated' | 'unchanged';

/** Writes conversations into the vault. With `dryRun` it decides everything and writes nothing. */
export class NoteStore {
  /** The notes that were written. */
  readonly written = new Set<VaultPath>();
  /** Conversations whose lists of relatives may have changed. */
  private readonly toLink = new Set<string>();
  private readonly seen = new Set<string>();

  constructor(
    private readonly root: DiskPath,
    readonly lookup: ConversationLookup,
    private readonly dryRun: boolean,
  ) {}

  /** `beforeAdding` runs ahead of the write, so that a kill cannot leave a note that no import accounts for. */
  store(draft: Draft, beforeAdding: () => void): { outcome: Outcome; path: VaultPath } {
    const key = conversationKey(draft);
    const isFirstCopy = !this.seen.has(key);
    this.seen.add(key);
    const stored = this.lookup.get(key);
    const { path, exists } = stored ? { path: stored.path, exists: true } : this.placeFor(draft);
    const entry: Shelved = {
      provider: draft.provider,
      id: draft.id,
      path,
      hash: draft.revision.hash,
      parent: draft.parent?.id ?? null,
      relation: draft.parent?.relation ?? null,
    };
    if (stored?.hash === entry.hash || (stored && this.dryRun && !isFirstCopy)) {
      if (entry.parent !== null) this.touch(stored);
      return { outcome: 'unchanged', path };
    }

    const bytes = exists ? readNoteBytes(this.root, path) : undefined;
    const note = bytes && parseNote(path, bytes);
    if (note?.transcript?.revision.hash === entry.hash) return { outcome: 'unchanged', path };
    const folder = this.folderFor(draft, path, note);
    const layout = { folder: stemOf(folder), filesAt: pathFrom(path, folder), links: this.lookup.linksOf(entry) };
    const source = { messages: draft.messages, branches: this.withoutKnownHistory(draft, entry) };
    for (const limits of [USUAL_LIMITS, TIGHT_LIMITS]) {
      const { threads, files } = separateFiles(source, limits);
      const text = note
        ? updatedNoteText(note, draft, threads, layout, isFirstCopy)
        : newNoteText(draft, threads, layout);
      if (text === null) return { outcome: 'unchanged', path };
      const content = bytes ? encodeLike(bytes, text) : Buffer.from(text);
      if (content.length > MAX_NOTE_BYTES && limits === USUAL_LIMITS) continue;
      refuseOversized(content.length);
      if (!note) beforeAdding();
      // Files go first, so that no note ever names one that is missing. Their source still exists, so they need no flush.
      for (const [name, file] of this.dryRun ? [] : files) this.writeSideFile(childOf(folder, name), file);
      this.write(path, content, bytes);
      break;
    }
    this.lookup.put(entry);
    this.touch(entry);
    return { outcome: note ? 'updated' : 'added', path };
  }

  /** Marks a conversation and its relatives for `linkRelatives`. */
  touch(entry: Shelved): void {
    const relatives = [...this.lookup.childrenOf(entry), this.lookup.parentOf(entry) ?? []].flat();
    for (const related of relatives.length > 0 ? [entry, ...relatives] : []) this.toLink.add(conversationKey(related));
  }

  /** Links parents and children both ways, whichever came first. */
  linkRelatives(onError: (path: VaultPath, error: unknown) => void): void {
    for (const entry of this.dryRun ? [] : [...this.toLink].flatMap((key) => this.lookup.get(key) ?? [])) {
      try {
        const bytes = readNoteBytes(this.root, entry.path);
        const { transcript, source, body } = parseNote(entry.path, bytes);
        const links = this.lookup.linksOf(entry);
        if (!transcript || transcript.links === links) continue;
        const end = body.indexOf(`\n${MARKER_START}`, transcript.before.length);
        const typed = trimBlankLines(
          body
            .slice(transcript.before.length, end)
            .split('\n')
            .slice(1)
            .filter((line) => !RELATIVE_LINK.test(line))
            .join('\n'),
        );
        const head = transcriptHead(transcript.revision, [links, typed].filter(Boolean).join('\n\n'));
        const text = `---\n${source}---\n${transcript.before}${head}\n${body.slice(end)}`;
        this.write(entry.path, encodeLike(bytes, text), bytes);
      } catch (error) {
        onError(entry.path, error);
      }
    }
  }

  private write(path: VaultPath, content: Buffer, replacing: Buffer | undefined): void {
    if (this.dryRun) return;
    const file = toDisk(this.root, writablePath(this.root, path));
    // A new note can be made again from its source. An old one holds the person's edits, and waits for the disk.
    const isSafe = replacing
      ? readNoteBytes(this.root, path).equals(replacing)
      : createAtomically(file, content, { durable: false });
    if (!isSafe) throw new Error(`${path} was saved by something else meanwhile; import again`);
    if (replacing) writeAtomically(file, content);
    this.written.add(path);
  }

  private writeSideFile(path: VaultPath, content: Buffer): void {
    const file = toDisk(this.root, writablePath(this.root, path));
    if (statIfPresent(file)?.size !== content.length) writeAtomically(file, content, { durable: false });
  }

  /** The usual path, unless another note has it. The index may not know a note there, if its folder is ignored. */
  private placeFor(draft: Draft): { path: VaultPath; exists: boolean } {
    for (let number = 1; ; number++) {
      const path = (number === 1 ? draft.path : draft.path.replace(/\.md$/, ` ${number}.md`)) as VaultPath;
      const found = statIfPresent(toDisk(this.root, path));
      // An empty file is what a power cut leaves of a note that had not reached the disk.
      if (found?.isFile() && found.size === 0 && !this.dryRun) fs.unlinkSync(toDisk(this.root, path));
      if (!found?.size) return { path, exists: false };
      if (found.isFile() && asText(field(readNote(this.root, path).properties, 'id')) === draft.id)
        return { path, exists: true };
    }
  }

  /** Bulky parts stay where they are when the note is moved without them. */
  private folderFor(draft: Draft, path: VaultPath, note: Note | undefined): VaultPath {
    const name = note?.transcript?.revision.folder || stemOf(path);
    const beside = childOf(folderOf(path), name);
    const original = childOf(folderOf(draft.path), name);
    return !fs.existsSync(toDisk(this.root, beside)) && fs.existsSync(toDisk(this.root, original)) ? original : beside;
  }

  /** History that was copied from an earlier session is kept only as far as that session's note lacks it. */
  private withoutKnownHistory({ branches }: Draft, entry: Shelved): Draft['branches'] {
    if (!branches.some(({ kind }) => kind === 'inherited')) return branches;
    const gist = ({ role, tool, text }: Message | SourceMessage): string =>
      `${role} ${tool?.name} ${(tool?.input ?? text).slice(0, 60)}`;
    const known = new Set<string>();
    const visited = new Set<Shelved>();
    for (
      let parent = this.lookup.parentOf(entry);
      parent && !visited.has(parent);
      parent = this.lookup.parentOf(parent)
    ) {
      visited.add(parent);
      const transcript = fs.existsSync(toDisk(this.root, parent.path))
        ? readNote(this.root, parent.path).transcript
        : null;
      for (const message of transcript ? allMessages(transcript) : []) known.add(gist(message));
    }
    const lacking = (messages: SourceMessage[]): SourceMessage[] =>
      messages.filter((message) => !known.has(gist(message)));
    return branches
      .map((branch) => (branch.kind === 'inherited' ? { ...branch, messages: lacking(branch.messages) } : branch))
      .filter(({ messages }) => messages.length > 0);
  }
}
