export function addTo<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

/** An item with no key is left out. */
export function groupBy<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => string | null | undefined,
): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (typeof key === 'string') addTo(groups, key, item);
  }
  return groups;
}

/** By code unit, so that every device and locale gives one order. */
export const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
