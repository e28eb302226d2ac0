import type { Page, Pager } from '../model.js';
import type { Scope } from '../scope.js';

export const PAGE_SIZE = 100;

/** The pages under one top folder of the site. */
export interface Section {
  /** What the navigation calls it. Null while it has nothing to show. It is asked after every edit, so it must be quick. */
  label(scope: Scope): string | null;
  /** The names of its pages; the first page's is empty. A page with a pager is followed by more. */
  names(scope: Scope): string[];
  page(scope: Scope, name: string, page: number): Page | null | Promise<Page | null>;
  /** What its script loads. */
  data?(scope: Scope): unknown;
}

/** One page of `items`, or null past the last. */
export function paginate<T>(
  items: readonly T[],
  page: number,
  urlOf: (page: number) => string,
): { shown: T[]; pager: Pager } | null {
  const pages = Math.max(1, Math.ceil(items.length / PAGE_SIZE));
  if (page > pages) return null;
  return {
    shown: items.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE),
    pager: { page, pages, previous: page > 1 ? urlOf(page - 1) : null, next: page < pages ? urlOf(page + 1) : null },
  };
}

/** `rest` continues a WHERE clause on `notes`. */
export function hasAny(scope: Scope, rest: string): boolean {
  return (
    scope.db.first(`SELECT 1 FROM notes WHERE ${scope.visible} AND NOT archived AND ${rest} LIMIT 1`) !== undefined
  );
}
