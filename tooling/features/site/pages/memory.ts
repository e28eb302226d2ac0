// The pages of rooms, facts and loci.
import { compare, groupBy } from '../../../core/collections.js';
import { withoutComments } from '../../../core/note/comments.js';
import { plainText } from '../../../core/note/plain-text.js';
import { foldName } from '../../../core/text/fold.js';
import { plural } from '../../../core/text/lines.js';
import { believedFacts } from '../../memory/index.js';
import { describeRoom, selectRooms } from '../../reports/index.js';
import type { Card, CardGroup, Counted, ListPage } from '../model.js';
import { cardOf, type Scope, type ShownNote } from '../scope.js';
import type { SectionName } from '../urls.js';
import { longDay } from './day-names.js';
import { bodyOf } from './fill.js';
import { hasAny, paginate, type Section } from './paging.js';

type Filed = [group: string, card: Card];

const newestFirst = (a: ShownNote, b: ShownNote): number => compare(b.day, a.day);
const dated = (note: ShownNote): Card => ({ ...cardOf(note), detail: longDay(note.day) });

function listOf(
  scope: Scope,
  section: SectionName,
  name: string,
  page: number,
  filed: () => Filed[],
): Pick<ListPage, 'kind' | 'section' | 'groups' | 'pager'> | null {
  const all = scope.longList(`${section}/${name}`, () => [...groupBy(filed(), ([group]) => group).values()].flat());
  const paged = paginate(all, page, (to) => scope.sectionUrl(section, name, to));
  const groups = [...groupBy(paged?.shown ?? [], ([group]) => group)].map(
    ([title, members]): CardGroup => ({ title, cards: members.map(([, card]) => card) }),
  );
  return paged && { kind: 'list', section, groups, pager: paged.pager };
}

function singleList(section: SectionName, type: string, title: string, filedIn: (scope: Scope) => Filed[]): Section {
  return {
    label: (scope) => (hasAny(scope, `type_key = '${type}'`) ? title : null),
    names: () => [''],
    page(scope, name, page) {
      const filed = scope.once(filedIn);
      const list = name === '' ? listOf(scope, section, name, page, () => filed) : null;
      return list && { ...list, title, description: plural(filed.length, type, title.toLowerCase()), crumbs: [] };
    },
  };
}

export const facts = singleList('facts', 'fact', 'Facts', (scope) =>
  believedFacts(scope.db, scope.vault.root)
    .reverse()
    .sort((a, b) => compare(a.category, b.category) || Number(b.pinned) - Number(a.pinned))
    .flatMap(({ path, category, pinned, projects }): Filed[] => {
      const note = scope.note(path);
      const isCut = note?.title.endsWith('…') && note.summary !== '';
      return note
        ? [
            [
              category,
              {
                ...dated(note),
                ...(isCut && { title: note.summary, summary: '' }),
                badges: [...(pinned ? ['pinned'] : []), ...projects],
              },
            ],
          ]
        : [];
    }),
);

export const loci = singleList('loci', 'locus', 'Loci', (scope) =>
  scope
    .select(`NOT archived AND type_key = 'locus'`)
    .sort(newestFirst)
    .map((note) => [note.room ?? 'In no room', dated(note)]),
);

const membersOf = (scope: Scope): Map<string, ShownNote[]> =>
  new Map(
    [...groupBy(scope.select('NOT archived AND room_key IS NOT NULL'), ({ room }) => room && foldName(room))].sort(
      ([a], [b]) => compare(a, b),
    ),
  );
const ownNote = (members: readonly ShownNote[]): ShownNote | undefined => members.find(({ type }) => type === 'room');
const nameOf = (members: readonly ShownNote[]): string => (ownNote(members) ?? members[0])?.room ?? '';

export function roomLinks(scope: Scope): (Counted & { summary: string })[] {
  return [...scope.once(membersOf)].map(([key, members]) => ({
    text: nameOf(members),
    url: scope.sectionUrl('rooms', key),
    summary: ownNote(members)?.summary ?? '',
    count: members.filter(({ type }) => type !== 'room').length,
  }));
}

/** They are cut from the notes' source, which may hold comments, so a public site has none. */
function openThreads(scope: Scope, name: string): Filed[] {
  const [room] = scope.options.publicOnly ? [] : selectRooms(scope.db, name);
  return (room ? describeRoom(scope.db, scope.vault.root, room).threads : []).flatMap(({ path, kind, text }) =>
    scope
      .cardsAt([path])
      .map(
        ({ title, url }): Filed => [
          'Open threads',
          { title: plainText(withoutComments(text)), url, summary: '', detail: title, badges: [kind] },
        ],
      ),
  );
}

function byType(notes: readonly ShownNote[]): Filed[] {
  const groups = { locus: 'Loci', conversation: 'Conversations', fact: 'Facts' };
  const sorted = notes.toSorted(newestFirst);
  return [
    ...Object.entries(groups).flatMap(([type, group]) =>
      sorted.filter((note) => note.type === type).map((note): Filed => [group, dated(note)]),
    ),
    ...sorted.filter(({ type }) => !Object.hasOwn(groups, type)).map((note): Filed => ['Notes', dated(note)]),
  ];
}

async function roomPage(scope: Scope, name: string, page: number): Promise<ListPage | null> {
  const members = scope.once(membersOf).get(name) ?? [];
  const own = ownNote(members);
  const list = listOf(scope, 'rooms', name, page, () => [
    ...openThreads(scope, name),
    ...byType(members.filter((note) => note !== own)),
  ]);
  if (!list || members.length === 0) return null;
  return {
    ...list,
    title: nameOf(members),
    description: plural(members.length - (own ? 1 : 0), 'note'),
    crumbs: [{ text: 'Rooms', url: scope.sectionUrl('rooms') }],
    html: own && page === 1 ? await bodyOf(scope, own) : '',
  };
}

export const rooms: Section = {
  label: (scope) => (hasAny(scope, 'room_key IS NOT NULL') ? 'Rooms' : null),
  names: (scope) => ['', ...scope.once(membersOf).keys()],
  page(scope, name, page) {
    if (name !== '') return roomPage(scope, name, page);
    const all = roomLinks(scope).map(
      ({ text, url, summary, count }): Filed => ['', { title: text, url, summary, detail: plural(count, 'note') }],
    );
    const list = listOf(scope, 'rooms', '', page, () => all);
    return list && { ...list, title: 'Rooms', description: plural(all.length, 'room'), crumbs: [] };
  },
};
