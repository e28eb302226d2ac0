import fs from 'node:fs';
import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { refreshField } from '../../core/fields.js';
import { findRepository } from '../../core/git/repository.js';
import { gitOrNull, nulFields } from '../../core/git/run.js';
import { fieldsOf } from '../../core/guards.js';
import { findNote } from '../../core/index/catalog.js';
import type { Database } from '../../core/index/database.js';
import { LinkGraph } from '../../core/index/link-graph.js';
import {
  findKeptLines,
  isConflictCopy,
  originalOfCopy,
  type PlacedRecord,
  readConflictRecords,
} from '../../core/note/conflict-record.js';
import { readNote } from '../../core/note/read.js';
import { defineOperation } from '../../core/operation.js';
import { namesIn } from '../../core/vault/files.js';
import { folderOf, isArchived, toDisk, type VaultPath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';

export interface Conflict {
  path: string;
  line: number;
  /** `file` is a version that stands beside the file, at `name`. */
  kind: PlacedRecord['kind'] | 'file';
  /** The property, or the path of the other version. */
  name: string | null;
  /** The version in place, and the other. Null where there is no text to show. */
  current: string | null;
  other: string | null;
}

/** The index leaves out hidden folders, such as an editor's settings, and git's own list is quick to read. */
async function trackedCopies({ root }: Vault): Promise<VaultPath[]> {
  const listed = findRepository(root) && (await gitOrNull(root, ['ls-files', '-z', '--', '*.conflict-*']));
  return nulFields(listed ?? '') as VaultPath[];
}

function conflictsIn(vault: Vault, db: Database, tracked: readonly VaultPath[]): Conflict[] {
  const indexed = db.column<VaultPath>(`SELECT path FROM files WHERE path LIKE '%.conflict-%'`);
  const copies = [...new Set([...indexed, ...tracked])].filter(isConflictCopy);
  const marked = db.column<VaultPath>(
    `SELECT path FROM note_text JOIN notes ON file = note_text.rowid WHERE note_text MATCH 'endconflict'`,
  );
  const isLive = (path: VaultPath): boolean => !isArchived(path) && fs.existsSync(toDisk(vault.root, path));
  const inNotes = marked
    .filter((path) => fs.existsSync(toDisk(vault.root, path)))
    .flatMap((path) => {
      const { body, bodyLine, properties } = readNote(vault.root, path);
      const lines = body.split('\n');
      return readConflictRecords(lines).map((record): Conflict => {
        const { kind, name = null, start, count = 0, other } = record;
        const at = findKeptLines(lines, record);
        const value = name?.split('.').reduce<unknown>((holder, key) => fieldsOf(holder)[key], properties);
        const current =
          kind === 'field'
            ? `${name}: ${JSON.stringify(value)}`
            : at < 0
              ? null
              : lines.slice(at, at + count).join('\n');
        return {
          path,
          line: bodyLine + (at < 0 ? start : at),
          kind,
          name,
          current,
          other: other.length > 0 ? other.join('\n') : null,
        };
      });
    });
  const beside = copies.filter(isLive).map(
    (name): Conflict => ({
      path: originalOfCopy(name, namesIn(toDisk(vault.root, folderOf(name)))),
      line: 1,
      kind: 'file',
      name,
      current: null,
      other: null,
    }),
  );
  return [...inNotes, ...beside].sort((a, b) => (a.path === b.path ? a.line - b.line : a.path < b.path ? -1 : 1));
}

export const listConflicts = defineOperation(
  z.strictObject({ refresh: refreshField }),
  async (vault, { refresh }): Promise<{ conflicts: Conflict[] }> => {
    const tracked = await trackedCopies(vault);
    return { conflicts: await vault.index.read((db) => conflictsIn(vault, db, tracked), { refresh }) };
  },
);

/** The conflicts of the note or file that a person names. */
export async function conflictsOf(vault: Vault, reference: string): Promise<Conflict[]> {
  const tracked = await trackedCopies(vault);
  return vault.index.read((db) => named(db, conflictsIn(vault, db, tracked), reference), { refresh: true });
}

function named(db: Database, all: readonly Conflict[], reference: string): Conflict[] {
  const path =
    all.find((conflict) => conflict.path === reference)?.path ??
    new LinkGraph(db).atPath(reference) ??
    findNote(db, reference);
  const found = all.filter((conflict) => conflict.path === path);
  if (found.length > 0) return found;
  const twin = all.find(({ kind, name }) => kind === 'renamed' && name === path);
  if (twin) throw new CairnError('not-found', `The conflict over ${path} is recorded in ${twin.path}. Name that one.`);
  throw new CairnError('not-found', `${path} has no conflict. \`cairn conflicts\` lists those that are open.`);
}
