import { stemmer } from 'stemmer';
import { groupBy } from '../../../../core/collections.js';
import { sha256 } from '../../../../core/hash.js';
import type { Database } from '../../../../core/index/database.js';
import { isPersonsWord } from '../../../../core/note/fact.js';
import type { Note } from '../../../../core/note/parse.js';
import { readNoteIfPresent } from '../../../../core/note/read.js';
import { foldName } from '../../../../core/text/fold.js';
import { type DiskPath, folderOf, stemOf, type VaultPath } from '../../../../core/vault/paths.js';
import { believedFacts } from '../../index.js';
import type { Chore, Proposal } from '../chore.js';
import { mergeInto, propertiesAgree } from '../merge.js';

const SHORTEST_BODY = 40;
const COPY_SUFFIX = /(?:[ -]+copy| \(\d+\))(?: \d+)?$| \d$/i;

/** The words in their order, without articles. Numbers, signs and "not" all count. */
function wordsOf(text: string): string[] {
  return text
    .trim()
    .split(/\s+/)
    .map((word) => (/^\p{L}+[.,;:!]?$/u.test(word) ? foldName(word).replace(/\P{L}$/u, '') : word))
    .filter((word) => !/^(?:an?|the|really|also)$/.test(word));
}

const wording = (text: string): string =>
  wordsOf(text)
    .map((word) => (/^[a-z]+$/.test(word) ? stemmer(word) : word))
    .join(' ');

export function groupsOf<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  return [...groupBy(items, keyOf).values()].filter((group) => group.length > 1);
}

/** Each group has the note to keep first: the oldest fact, or the note with the shortest name. */
function findGroups(db: Database, root: DiskPath): Note[][] {
  const read = (paths: VaultPath[]): Note[] => paths.flatMap((path) => readNoteIfPresent(root, path) ?? []);
  const facts = groupsOf(believedFacts(db, root), ({ text }) => wording(text)).map((group) =>
    read(group.map(({ path }) => path)),
  );
  const rows = db.all<{ path: VaultPath; type: string; summary: string }>(
    `SELECT path, type_key AS type, summary FROM notes WHERE NOT archived AND length >= ${SHORTEST_BODY}
     AND type_key IN ('note', 'knowledge', 'locus', 'decision', 'contact', 'project') ORDER BY length(path), path`,
  );
  const notes = groupsOf(rows, ({ type, summary }) => `${type} ${summary}`).flatMap((alike) =>
    groupsOf(
      read(alike.map(({ path }) => path)).filter(({ body }) => body.trim().length >= SHORTEST_BODY),
      ({ body }) => sha256(body.trim()),
    ),
  );
  return [...facts, ...notes];
}

/** Only a plain copy is merged. An ending can change a fact's meaning, and equal notes may be meant, as with a template. */
function isPlainCopy(kept: Note, copy: Note): boolean {
  if (!propertiesAgree(kept.properties, copy.properties)) return false;
  // Merging would carry the person's word into a project where only an agent said it.
  if (isPersonsWord(kept.properties) !== isPersonsWord(copy.properties)) return false;
  if (kept.type === 'fact') return wordsOf(kept.body).join(' ') === wordsOf(copy.body).join(' ');
  const isNamedAlike = foldName(stemOf(kept.path)) === foldName(stemOf(copy.path).replace(COPY_SUFFIX, ''));
  return (
    folderOf(kept.path) === folderOf(copy.path) && (isNamedAlike || (kept.type !== 'note' && kept.title === copy.title))
  );
}

export const duplicates: Chore = {
  kind: 'duplicate',
  async find({ index, root }) {
    return (await index.read((db) => findGroups(db, root), { refresh: false })).flatMap(([kept, ...copies]) =>
      copies.flatMap((copy): Proposal[] => {
        if (!kept) return [];
        const found = { path: copy.path, target: kept.path };
        return isPlainCopy(kept, copy)
          ? [
              {
                ...found,
                message: `says the same as ${kept.path}`,
                apply: (writer) => mergeInto(writer, kept.path, copy.path, copy.body),
              },
            ]
          : [
              {
                ...found,
                message: `is much like ${kept.path}, but its name, folder, properties or word endings differ`,
              },
            ];
      }),
    );
  },
};
