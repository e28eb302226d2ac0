import { isDeepStrictEqual } from 'node:util';
import { CairnError } from '../../../core/errors.js';
import { LinkGraph } from '../../../core/index/link-graph.js';
import { withProperties } from '../../../core/note/edit.js';
import { asNames, asTags, asTexts, field, uniqueNames } from '../../../core/note/fields.js';
import type { Note } from '../../../core/note/parse.js';
import type { Properties } from '../../../core/note/properties.js';
import { refuseExposure } from '../../../core/protection/exposure.js';
import { toDisk, type VaultPath } from '../../../core/vault/paths.js';
import { retargeter, type Writer } from '../../notes/index.js';
import { projectKeysOf, withProjects } from '../projects/belonging.js';

const LISTS: Record<string, (value: unknown) => string[]> = {
  tags: asTags,
  aliases: asNames,
  source: asTexts,
  project: asTexts,
  project_id: asTexts,
  supersedes: asTexts,
  email: asTexts,
  phone: asTexts,
};
/** Two copies are expected to differ in these. */
const INCIDENTAL = /^(?:created|updated|modified|category|pinned)$/i;

export function propertiesAgree(a: Properties, b: Properties): boolean {
  const mayDiffer = (key: string): boolean => Object.hasOwn(LISTS, key.toLowerCase()) || INCIDENTAL.test(key);
  return Object.keys(a).every((key) => mayDiffer(key) || !Object.hasOwn(b, key) || isDeepStrictEqual(a[key], b[key]));
}

/** The keys that `kept` must gain to say all that `copy` does. */
function additions(kept: Note, copy: Note): Properties {
  const hasIds = kept.type !== 'project' && [kept, copy].some(({ properties }) => field(properties, 'project_id'));
  const entries = Object.entries(copy.properties).flatMap(([key, value]): [string, unknown][] => {
    const own = field(kept.properties, key.toLowerCase());
    const asList = Object.hasOwn(LISTS, key.toLowerCase()) ? LISTS[key.toLowerCase()] : undefined;
    if (key === 'third_party' || (hasIds && /^project(?:_id)?$/i.test(key))) return [];
    // A fact with no project holds everywhere.
    if (own === undefined) return key === 'project' && kept.type === 'fact' ? [] : [[key, value]];
    if (key === 'pinned' && value === true) return [[key, true]];
    const all = asList ? uniqueNames([...asList(own), ...asList(value)]) : [];
    return asList && all.length > asList(own).length ? [[key, all]] : [];
  });
  const isWidened = copy.type === 'fact' && field(copy.properties, 'project') === undefined;
  if (isWidened) return { ...Object.fromEntries(entries), project: undefined, project_id: undefined };
  const added = { projects: asTexts(field(copy.properties, 'project')), projectIds: projectKeysOf(copy.properties) };
  return { ...Object.fromEntries(entries), ...(hasIds && withProjects(kept.properties, added)) };
}

export async function requireMergeable(writer: Writer, kept: VaultPath, copy: VaultPath): Promise<void> {
  const { root } = writer.vault;
  await writer.requireUnlocked(copy);
  await refuseExposure(root, { sources: [copy], target: toDisk(root, kept), advice: 'Merge them by hand.' });
}

/** Gives `kept` the copy's properties and its links, and only then archives the copy. */
export async function mergeInto(writer: Writer, kept: VaultPath, copy: VaultPath, seen: string): Promise<void> {
  const { rewriteLinks } = await import('../../../core/note/relink.js');
  const other = writer.read(copy);
  if (other?.note.body !== seen) throw new CairnError('conflict', `${copy} has changed meanwhile.`);
  await requireMergeable(writer, kept, copy);
  await writer.edit(kept, ({ text, note }) => withProperties(text, note, additions(note, other.note)));
  await writer.flush();
  const targets = await writer.vault.index.read(
    (db) => {
      const graph = new LinkGraph(db);
      const retarget = retargeter(graph, new Map([[copy, kept]]));
      const links = graph.linksTo(copy).filter(({ from }) => from !== copy);
      return links.map((link) => ({ ...link, next: retarget(link.from, link) ?? kept.replace(/\.md$/, '') }));
    },
    { refresh: false },
  );
  for (const from of new Set(targets.map((link) => link.from))) {
    await writer.edit(from, ({ text, note }) =>
      rewriteLinks(
        text,
        note,
        ({ kind, target }) =>
          targets.find((link) => link.from === from && link.kind === kind && link.target === target)?.next,
      ),
    );
  }
  await writer.archive(copy);
}
