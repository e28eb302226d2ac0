import { selectEntries } from '../../../../core/index/catalog.js';
import type { Database } from '../../../../core/index/database.js';
import { LinkGraph } from '../../../../core/index/link-graph.js';
import { firstPassageId } from '../../../../core/index/schema.js';
import { asNames } from '../../../../core/note/fields.js';
import { readNoteIfPresent } from '../../../../core/note/read.js';
import { isStopWord } from '../../../../core/text/stop-words.js';
import { stemOf, type VaultPath, withoutNoteExtension } from '../../../../core/vault/paths.js';
import type { Chore, Proposal } from '../chore.js';
import { type Nameable, NameFinder } from '../names.js';

const ENTRY_TYPES = /^(?:contact|project|decision|knowledge|locus)$/i;
const SOURCES = `SELECT file, path FROM notes WHERE NOT archived
  AND type_key IN ('note', 'daily', 'knowledge', 'locus', 'decision', 'contact', 'project', 'room')
  AND NOT path GLOB 'skills/*' AND NOT path GLOB 'agents/*' AND coalesce(id, '') NOT GLOB 'contact-*' ORDER BY path`;

/** A name counts if it could hardly be meant as plain words: an entry's, or one in which every word has a capital. */
function isDistinctive(name: string, type: string): boolean {
  const words = name.split(' ').filter((word) => !isStopWord(word.toLowerCase()));
  if (name.length < 4 || name.length > 80 || /[[\]|#^]/.test(name)) return false;
  if (words.length === 1) return /^(?:contact|project)$/i.test(type) && /^\p{Lu}/u.test(name);
  return words.length > 1 && (ENTRY_TYPES.test(type) || words.every((word) => /^\p{Lu}/u.test(word)));
}

function findNames(db: Database, graph: LinkGraph): Nameable[] {
  const notes = selectEntries(db, {
    sql: `NOT archived AND type_key NOT IN ('conversation', 'daily', 'fact', 'query', 'job', 'approval', 'mail', 'event', 'chat')`,
    values: [],
  });
  return notes.flatMap(({ path, title, type, properties }) => {
    const isOnly = (name: string): boolean => graph.candidates(name).join('\n') === path;
    const names = [...new Set([title, stemOf(path), ...asNames(properties.aliases)])].filter(
      (name) => isDistinctive(name, type) && isOnly(name),
    );
    const address = names.length > 0 && isOnly(stemOf(path)) ? stemOf(path) : withoutNoteExtension(path);
    return /[[\]|#^]/.test(address)
      ? []
      : names.map((name) => ({
          name,
          path,
          address,
          anyCase: ENTRY_TYPES.test(type) && name.includes(' '),
          isSure: ENTRY_TYPES.test(type) || name === stemOf(path),
        }));
  });
}

export const mentions: Chore = {
  kind: 'mention',
  async find({ index, root, progress }) {
    const { linkMention, placeMentions } = await import('../link-mention.js');
    const { finder, candidates } = await index.read(
      (db) => {
        const graph = new LinkGraph(db);
        const names = new NameFinder(findNames(db, graph));
        const rows = names.isEmpty ? [] : db.all<{ file: number; path: VaultPath }>(SOURCES);
        // The index's text narrows it down, since parsing every note would take minutes.
        const found = rows.flatMap(({ file, path }) => {
          const sql = `SELECT group_concat(text, char(10)) FROM passages WHERE id >= ? AND id < ?`;
          const text = db.column<string | null>(sql, firstPassageId(file), firstPassageId(file + 1))[0] ?? '';
          const named = new Set(names.find(text).map(({ target }) => target.path));
          named.delete(path);
          for (const link of named.size > 0 ? graph.linksFrom(path) : [])
            named.delete(graph.resolve(path, link) as VaultPath);
          return named.size > 0 ? [{ path, unlinked: named }] : [];
        });
        return { finder: names, candidates: found };
      },
      { refresh: false },
    );
    return candidates.flatMap(({ path, unlinked }, at) => {
      progress('Looking for mentions', at + 1, candidates.length);
      const note = readNoteIfPresent(root, path);
      return (note ? placeMentions(note, finder) : [])
        .filter(({ target }) => unlinked.has(target.path))
        .map(
          ({ target, line, words }): Proposal => ({
            path,
            line,
            target: target.path,
            message: `"${words}" could link to ${target.path}`,
            apply: target.isSure
              ? (writer) => writer.edit(path, (existing) => linkMention(existing, finder, target.path))
              : undefined,
          }),
        );
    });
  },
};
