import { isMap, isSeq, parseDocument, type YAMLSeq } from 'yaml';

const keyOf = (item: unknown): string => JSON.stringify(item);

/** Both sides' additions, without what either removed. */
export function mergeSets(base: readonly unknown[], a: readonly unknown[], b: readonly unknown[]): unknown[] {
  const [inBase, inA, inB] = [base, a, b].map((items) => new Set(items.map(keyOf)));
  const survivors = [...a, ...b].filter(
    (item) => !inBase?.has(keyOf(item)) || (inA?.has(keyOf(item)) && inB?.has(keyOf(item))),
  );
  return [...new Map(survivors.map((item) => [keyOf(item), item])).values()];
}

/** A key's lines with `items` as its list, in the style of the first version. Each item keeps its comments. */
export function writeList(items: readonly unknown[], versions: readonly string[][]): string[] {
  const documents = versions.map((lines) => parseDocument(lines.join('\n'), { logLevel: 'silent' }));
  const pairs = documents.map(({ contents }: { contents: unknown }) =>
    isMap<unknown, unknown>(contents) ? contents.items[0] : undefined,
  );
  const lists = pairs
    .map((pair) => pair?.value)
    .filter((value): value is YAMLSeq<{ toJSON(): unknown; comment?: string | null }> => isSeq(value));
  const [document, pair] = [documents[0], pairs[0]];
  if (!document || !pair) return [];
  const written = lists.flatMap((list) => list.items);
  const nodes = items.map((item) => {
    const alike = written.filter((node) => keyOf(node.toJSON()) === keyOf(item));
    return alike.find((node) => node.comment) ?? alike[0] ?? document.createNode(item);
  });
  const list = isSeq(pair.value) ? pair.value : document.createNode([], { flow: true });
  list.items = nodes;
  list.commentBefore ??= lists.find(({ commentBefore }) => commentBefore)?.commentBefore;
  pair.value = list;
  const indent = /^ */.exec(versions[0]?.find((line) => /^ *- /.test(line)) ?? '  ')?.[0].length ?? 2;
  return document
    .toString({ lineWidth: 0, flowCollectionPadding: false, indentSeq: indent > 0, indent: indent || 2 })
    .trimEnd()
    .split('\n');
}
