// Links imported mail, events and chat to the contacts and projects that they are about.
import { type Entry, liveOfType, selectEntries } from '../../../../core/index/catalog.js';
import type { Database } from '../../../../core/index/database.js';
import { LinkGraph } from '../../../../core/index/link-graph.js';
import { firstPassageId } from '../../../../core/index/schema.js';
import { withProperties } from '../../../../core/note/edit.js';
import { asNames, asTexts, withTexts } from '../../../../core/note/fields.js';
import { wikilink } from '../../../../core/note/link.js';
import { foldName } from '../../../../core/text/fold.js';
import type { VaultPath } from '../../../../core/vault/paths.js';
import type { Chore, Proposal } from '../chore.js';
import { NameFinder } from '../names.js';

export const addressesOf = ({ properties }: Entry): string[] =>
  [properties.email, properties.emails]
    .flatMap(asTexts)
    .flatMap((text) => text.toLowerCase().match(/[^\s<>,;:]{1,64}@[^\s<>,;]+/g) ?? []);
const namesOf = ({ title, properties }: Entry): string[] => [title, ...asNames(properties.aliases)];

function findLinks(db: Database): Proposal[] {
  const targets = selectEntries(db, liveOfType('contact', 'project'));
  const graph = new LinkGraph(db);
  const owners = new Map<string, Set<Entry>>();
  for (const target of targets) {
    // A first name alone could be anyone's.
    const names =
      target.type === 'contact'
        ? namesOf(target)
            .filter((name) => name.includes(' '))
            .map(foldName)
        : [];
    for (const key of [...addressesOf(target), ...names]) owners.set(key, (owners.get(key) ?? new Set()).add(target));
  }
  const byPath = new Map(targets.map((target) => [target.path, target]));
  const isDistinct = (name: string, { type }: Entry): boolean =>
    name.includes(' ') || (type === 'project' && name.length > 3 && /^\p{Lu}/u.test(name));
  const finder = new NameFinder(
    targets.flatMap((target) =>
      namesOf(target)
        .filter((name) => isDistinct(name, target) && (owners.get(foldName(name))?.size ?? 1) === 1)
        .map((name) => ({ name, path: target.path, address: '', anyCase: name.includes(' '), isSure: true })),
    ),
  );
  return (targets.length > 0 ? selectEntries(db, liveOfType('mail', 'event', 'chat')) : []).flatMap(
    ({ file, path, title, properties }): Proposal[] => {
      if (properties.third_party !== true) return [];
      const people = [properties.from, properties.to].flatMap(asTexts).flatMap((person) => {
        const [, name = person, address = person] = /^(.*) <(.*)>$/.exec(person) ?? [];
        const byName = [...(owners.get(foldName(name.replace(/^([^,]+), (.+)/, '$2 $1'))) ?? [])];
        return [...(owners.get(address.toLowerCase()) ?? (byName.length === 1 ? byName : []))];
      });
      const text = db.column<string | null>(
        'SELECT group_concat(text, char(10)) FROM passages WHERE id > ? AND id < ?',
        firstPassageId(file),
        firstPassageId(file + 1),
      )[0];
      const named = finder
        .find(`${title}\n${properties.channel ?? ''}\n${text ?? ''}`)
        .flatMap(({ target }) => byPath.get(target.path) ?? []);
      const linked = new Set<VaultPath | null>(graph.linksFrom(path).map((link) => graph.resolve(path, link)));
      const missing = [...new Set([...people, ...named])].filter((target) => !linked.has(target.path));
      if (missing.length === 0) return [];
      const linksTo = (type: string): string[] =>
        missing.filter((target) => target.type.toLowerCase() === type).map((target) => wikilink(target.path));
      const apply: Proposal['apply'] = (writer) =>
        writer.edit(path, ({ text: whole, note }) => {
          const changes = ['contact', 'project']
            .filter((type) => linksTo(type).length > 0)
            .map((type) => [`${type}s`, withTexts(note.properties[`${type}s`] ?? [], linksTo(type))]);
          return withProperties(whole, note, Object.fromEntries(changes));
        });
      return [
        {
          path,
          target: missing[0]?.path,
          message: `could link to ${missing.map((target) => target.path).join(', ')}`,
          apply,
        },
      ];
    },
  );
}

export const correspondents: Chore = {
  kind: 'correspondent',
  find: ({ index }) => index.read(findLinks, { refresh: false }),
};
