import { filterCondition } from '../../../core/index/catalog.js';
import { foldName, withParentTags } from '../../../core/text/fold.js';
import { plural } from '../../../core/text/lines.js';
import type { Anchor, Counted, ListPage } from '../model.js';
import type { Scope } from '../scope.js';
import type { Route } from '../urls.js';
import { PAGE_SIZE, pageCount, paginate } from './paging.js';

export function tagLink(scope: Scope, name: string): Anchor {
  return { text: name, url: scope.url({ kind: 'tag', tag: foldName(name), page: 1 }) };
}

/** The tags in use that start with `prefix`, most used first. */
export function tagsInUse(scope: Scope, prefix = ''): Counted[] {
  const sql = `SELECT min(name) AS name, count(*) AS count FROM tags JOIN notes USING (file)
    WHERE ${scope.visible} AND key >= ? AND key < ? GROUP BY key ORDER BY count DESC, key`;
  const tags = scope.db.all<{ name: string; count: number }>(sql, prefix, `${prefix}\u{10ffff}`);
  return tags.map(({ name, count }) => ({ ...tagLink(scope, name), count }));
}

function taggedPaths(scope: Scope, tag: string): string[] {
  const { sql, values } = filterCondition([{ field: 'tag', value: tag }]);
  return scope.paths(sql, ...values);
}

export function tagsPage(scope: Scope, page: number): ListPage | null {
  const tags = tagsInUse(scope);
  const paged = paginate(tags, page, (to) => scope.url({ kind: 'tags', page: to }));
  if (!paged) return null;
  const description = plural(tags.length, 'tag');
  return {
    kind: 'list',
    section: 'tags',
    title: 'Tags',
    description,
    crumbs: [],
    groups: paged.shown,
    notes: [],
    pager: paged.pager,
  };
}

export function tagPage(scope: Scope, tag: string, page: number): ListPage | null {
  const paths = taggedPaths(scope, tag);
  const paged = paginate(paths, page, (to) => scope.url({ kind: 'tag', tag, page: to }));
  if (!paged || paths.length === 0) return null;
  const parents = withParentTags(tag).slice(0, -1);
  return {
    kind: 'list',
    section: 'tags',
    title: `#${tag}`,
    description: plural(paths.length, 'note'),
    crumbs: [
      { text: 'Tags', url: scope.url({ kind: 'tags', page: 1 }) },
      ...parents.map((parent) => tagLink(scope, parent)),
    ],
    groups: tagsInUse(scope, `${tag}/`).slice(0, PAGE_SIZE),
    notes: scope.cardsAt(paged.shown),
    pager: paged.pager,
  };
}

export function* tagRoutes(scope: Scope): Generator<Route> {
  const tags = tagsInUse(scope);
  for (let page = 1; page <= pageCount(tags.length); page++) yield { kind: 'tags', page };
  for (const tag of new Set(tags.flatMap(({ text }) => withParentTags(foldName(text))))) {
    const pages = pageCount(taggedPaths(scope, tag).length);
    for (let page = 1; page <= pages; page++) yield { kind: 'tag', tag, page };
  }
}
