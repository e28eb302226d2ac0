import { plural } from '../../../core/text/lines.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import type { Card, CardGroup } from '../model.js';
import type { Scope } from '../scope.js';
import { paginate, type Section } from './paging.js';

const ON_THE_PAGE = 12;

async function inContext(scope: Scope, from: VaultPath, to: VaultPath): Promise<Card[]> {
  const mention = (await scope.mentionsIn(from)).find(
    ([kind, target]) => scope.links.resolve(from, { kind, target }) === to,
  );
  const [, , before = '', text = '', after = ''] = mention ?? [];
  // A link that stands alone has no context to show.
  const context: Card['context'] = /\p{L}/u.test(before + after) ? [before, text, after] : undefined;
  return scope.cardsAt([from]).map((card) => (context ? { ...card, summary: '', context } : card));
}

export async function backlinksOf(scope: Scope, path: VaultPath): Promise<CardGroup> {
  const sources = scope.links.incoming(path);
  const cards = await Promise.all(sources.slice(0, ON_THE_PAGE).map((source) => inContext(scope, source, path)));
  const more = {
    text: `All ${plural(sources.length, 'note')} that link here`,
    url: scope.sectionUrl('backlinks', path),
  };
  return { title: 'Linked from', cards: cards.flat(), ...(sources.length > ON_THE_PAGE && { more }) };
}

export const backlinks: Section = {
  label: () => null,
  names: (scope) => scope.all().flatMap(({ path }) => (scope.links.incoming(path).length > ON_THE_PAGE ? [path] : [])),
  page(scope, name, page) {
    const note = scope.note(name);
    const sources = note ? scope.links.incoming(note.path) : [];
    const paged = paginate(sources, page, (to) => scope.sectionUrl('backlinks', name, to));
    if (!note || !paged) return null;
    return {
      kind: 'list',
      section: 'folders',
      title: `Links to ${note.title}`,
      description: plural(sources.length, 'note'),
      crumbs: [{ text: note.title, url: note.url }],
      groups: [{ title: '', cards: scope.cardsAt(paged.shown) }],
      pager: paged.pager,
    };
  },
};
