import type { Pager } from '../model.js';

export const PAGE_SIZE = 100;

export function pageCount(items: number): number {
  return Math.max(1, Math.ceil(items / PAGE_SIZE));
}

/** One page of `items`, or null past the last. */
export function paginate<T>(
  items: T[],
  page: number,
  urlOf: (page: number) => string,
): { shown: T[]; pager: Pager } | null {
  const pages = pageCount(items.length);
  if (page > pages) return null;
  return {
    shown: items.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE),
    pager: { page, pages, previous: page > 1 ? urlOf(page - 1) : null, next: page < pages ? urlOf(page + 1) : null },
  };
}
