import { type Entry, selectEntries } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { asNames } from '../../../core/note/fields.js';
import { foldName } from '../../../core/text/fold.js';
import { safeFileName } from '../../../core/vault/names.js';
import { isArchived, stemOf, type VaultPath } from '../../../core/vault/paths.js';

/** The notes of one type, by every name that they go by. A live note wins a name over an archived one. */
export class NamedNotes {
  readonly entries: Entry[];
  private readonly paths = new Map<string, VaultPath>();

  constructor(
    db: Database,
    type: string,
    private readonly folder: string,
  ) {
    this.entries = selectEntries(db, { sql: 'type_key = ?', values: [type] }).sort(
      (a, b) => Number(isArchived(b.path)) - Number(isArchived(a.path)),
    );
    for (const { path, title, properties } of this.entries)
      for (const name of [
        stemOf(path),
        title,
        ...asNames(properties.aliases ?? properties.alias),
        ...asNames(properties.email),
      ])
        this.paths.set(foldName(name), path);
  }

  find(name: string): VaultPath | undefined {
    return this.paths.get(foldName(name));
  }

  /** The note of that name, or where it is to be written. */
  pathFor(name: string): VaultPath {
    const path = this.find(name) ?? (`${this.folder}/${safeFileName(name)}.md` as VaultPath);
    this.paths.set(foldName(name), path);
    return path;
  }
}
