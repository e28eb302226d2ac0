import { filterCondition } from '../../../core/index/catalog.js';
import { foldName, withParentTags } from '../../../core/text/fold.js';
import { plural } from '../../../core/text/lines.js';
import type { Anchor, Counted, ListPage } from '../model.js';
import { cardOf, type Scope } from '../scope.js';
import { PAGE_SIZE, paginate, type Section } from './paging.js';

export function tagLink(scope: Scope, name: string): Anchor {
  return { text: `#${name}`, url: scope.sectionUrl('tags', foldName(name)) };
}

/** The most used first. */
export function tagsInUse(scope: Scope): (Counted & { key: string })[] {
  const sql = `SELECT key, min(name) AS name, count(*) AS count FROM tags JOIN notes USING (file)
    WHERE ${scope.visible} GROUP BY key ORDER BY count DESC, key`;
  return scope.db
    .all<{ key: string; name: string; count: number }>(sql)
    .map(({ key, name, count }) => ({ ...tagLink(scope, name), key, count }));
}

function allTags(scope: Scope, page: number): ListPage | null {
  const all = scope.once(tagsInUse);
  const paged = paginate(all, page, (to) => scope.sectionUrl('tags', '', to));
  return (
    paged && {
      kind: 'list',
      section: 'tags',
      title: 'Tags',
      description: plural(all.length, 'tag'),
      crumbs: [],
      chips: paged.shown,
      pager: paged.pager,
    }
  );
}

function oneTag(scope: Scope, tag: string, page: number): ListPage | null {
  const { sql, values } = filterCondition([{ field: 'tag', value: tag }]);
  const notes = scope.longList(`tags/${tag}`, () => scope.select(sql, ...values.map(String)));
  const paged = paginate(notes, page, (to) => scope.sectionUrl('tags', tag, to));
  if (!paged || notes.length === 0) return null;
  return {
    kind: 'list',
    section: 'tags',
    title: `#${tag}`,
    description: plural(notes.length, 'note'),
    crumbs: [
      { text: 'Tags', url: scope.sectionUrl('tags') },
      ...withParentTags(tag)
        .slice(0, -1)
        .map((parent) => tagLink(scope, parent)),
    ],
    chips: scope
      .once(tagsInUse)
      .filter(({ key }) => key.startsWith(`${tag}/`))
      .slice(0, PAGE_SIZE),
    groups: [{ title: '', cards: paged.shown.map(cardOf) }],
    pager: paged.pager,
  };
}

export const tags: Section = {
  label: () => 'Tags',
  names: (scope) => ['', ...new Set(scope.once(tagsInUse).flatMap(({ key }) => withParentTags(key)))],
  page: (scope, name, page) => (name === '' ? allTags(scope, page) : oneTag(scope, name, page)),
};
