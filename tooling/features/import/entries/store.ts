import { isDeepStrictEqual } from 'node:util';
import type { Database } from '../../../core/index/database.js';
import { composeNote } from '../../../core/note/compose.js';
import { editNote, withProperties } from '../../../core/note/edit.js';
import { readNoteIfPresent } from '../../../core/note/read.js';
import { keepProtection } from '../../../core/protection/keep.js';
import { freePath, moveFile } from '../../../core/vault/archive.js';
import { ARCHIVE_FOLDER, type DiskPath, isArchived, toDisk, type VaultPath } from '../../../core/vault/paths.js';
import { createAtomically } from '../../../core/vault/write.js';
import { withEntries } from './entries.js';
import type { Draft } from './source.js';

/** Of two notes with one id, the live one counts. */
const KNOWN = `SELECT path, id, json ->> '$.keys' AS keys FROM notes JOIN properties USING (file)
  WHERE id GLOB 'mail-*' OR id GLOB 'event-*' OR id GLOB 'chat-*' OR id GLOB 'contact-*' ORDER BY archived DESC, path DESC`;

export interface Stored {
  id: string;
  path: VaultPath;
  outcome: 'added' | 'updated' | 'unchanged';
}

/** Writes drafts into the vault, and finds the notes that earlier imports made. */
export class Store {
  private readonly known = new Map<string, { id: string; path: VaultPath }>();

  constructor(
    private readonly root: DiskPath,
    db: Database,
    private readonly dryRun: boolean,
  ) {
    for (const { path, id, keys } of db.all<{ path: VaultPath; id: string; keys: string | null }>(KNOWN))
      for (const key of [id, ...(keys?.match(/[\da-f]{12}/g) ?? [])]) this.known.set(key, { id, path });
  }

  /** `wasUndone` tells a note that `import --undo` archived, which comes back, from one that the person did. */
  async put(type: string, draft: Draft, keys: readonly string[], wasUndone: (id: string) => boolean): Promise<Stored> {
    const found = [draft.id, ...keys].map((key) => this.known.get(key)).find(Boolean);
    if (!found) return this.create(type, draft);
    // A message that joins two threads must not copy the one into the other.
    const entries = draft.entries.filter(({ id }) => (this.known.get(id)?.id ?? found.id) === found.id);
    const comesBack = isArchived(found.path) && wasUndone(found.id);
    const hasChanged = editNote(
      this.root,
      found.path,
      (text, note) => {
        const { body, changed } = withEntries(note.body, entries);
        const wanted = Object.entries(draft.properties(note.properties, changed));
        const changes = wanted.filter(
          ([key, value]) => !isDeepStrictEqual([note.properties[key]].flat(), [value].flat()),
        );
        return withProperties(text.slice(0, text.length - note.body.length) + body, note, Object.fromEntries(changes));
      },
      this.dryRun,
    );
    if (!comesBack) return { ...found, outcome: hasChanged ? 'updated' : 'unchanged' };
    const path = freePath(this.root, found.path.slice(ARCHIVE_FOLDER.length + 1));
    await keepProtection(this.root, [[found.path, path]], { dryRun: this.dryRun });
    if (!this.dryRun) moveFile(this.root, found.path, path);
    return { id: found.id, path, outcome: 'added' };
  }

  private async create(type: string, { id, path: wanted, entries, properties }: Draft): Promise<Stored> {
    const { body, changed } = withEntries('', entries);
    const text = composeNote({ type, id, ...properties(undefined, changed), third_party: true }, body);
    for (;;) {
      const path = freePath(this.root, wanted);
      // An ignored folder hides its notes from the index.
      if (path !== wanted && readNoteIfPresent(this.root, wanted as VaultPath)?.id === id) {
        this.known.set(id, { id, path: wanted as VaultPath });
        return this.put(type, { id, path, entries, properties }, [], () => false);
      }
      // Its source still exists, so it need not wait for the disk.
      if (this.dryRun || createAtomically(toDisk(this.root, path), text, { durable: false }))
        return { id, path, outcome: 'added' };
    }
  }
}
