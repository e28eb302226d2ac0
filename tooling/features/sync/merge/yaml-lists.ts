import { type Document, isMap, isSeq, type Pair, parseDocument, type YAMLSeq } from 'yaml';

const keyOf = (item: unknown): string => JSON.stringify(item);

/** Both sides' additions, without what either removed. */
export function mergeSets(base: readonly unknown[], a: readonly unknown[], b: readonly unknown[]): unknown[] {
  const [inBase, inA, inB] = [base, a, b].map((items) => new Set(items.map(keyOf)));
  const survivors = [...a, ...b].filter(
    (item) => !inBase?.has(keyOf(item)) || (inA?.has(keyOf(item)) && inB?.has(keyOf(item))),
  );
  return [...new Map(survivors.map((item) => [keyOf(item), item])).values()];
}

/** A record or a number that both sides replaced differently would come out twice, as in a pair of coordinates. */
export function isOneItemEditedTwice(base: readonly unknown[], a: readonly unknown[], b: readonly unknown[]): boolean {
  const [inBase, inA, inB] = [base, a, b].map(
    (items) => new Set(items.filter((item) => typeof item !== 'string').map(keyOf)),
  );
  const hasOwn = (side = new Set<string>(), other = new Set<string>()): boolean =>
    [...side].some((key) => !inBase?.has(key) && !other.has(key));
  return [...(inBase ?? [])].some((key) => !inA?.has(key) && !inB?.has(key)) && hasOwn(inA, inB) && hasOwn(inB, inA);
}

type List = YAMLSeq<{ toJSON(): unknown; comment?: string | null }>;

/** The schema `failsafe` reads every value as text, so that `007` is not written back as `7`. */
function readList(
  lines: readonly string[],
  schema: 'core' | 'failsafe',
): { document: Document; pair?: Pair; list?: List } {
  const document: Document = parseDocument(lines.join('\n'), { logLevel: 'silent', schema });
  const pair = isMap(document.contents) ? document.contents.items[0] : undefined;
  return { document, pair, list: isSeq(pair?.value) ? (pair.value as List) : undefined };
}

/** A key's lines with `items` as its list, in the style of the first version. Each item keeps its comments. */
export function writeList(items: readonly unknown[], versions: readonly string[][]): string[] {
  const typed = versions.map((lines) => readList(lines, 'core'));
  const spelled = versions.map((lines) => readList(lines, 'failsafe'));
  const { document, pair } = spelled[0] ?? {};
  if (!document || !pair) return [];
  const lists = spelled.flatMap(({ list }) => list ?? []);
  const written = lists.flatMap((list) => list.items);
  const keys = typed.flatMap(({ list }) => list?.items ?? []).map((node) => keyOf(node.toJSON()));
  const nodes = items.map((item) => {
    const alike = written.filter((_, at) => keys[at] === keyOf(item));
    return (
      alike.find((node) => node.comment) ??
      alike[0] ??
      document.createNode(typeof item === 'string' ? item : keyOf(item))
    );
  });
  const list = isSeq(pair.value) ? pair.value : document.createNode([], { flow: true });
  list.items = nodes;
  list.commentBefore ??= lists.find(({ commentBefore }) => commentBefore)?.commentBefore;
  list.comment ??= lists.find(({ comment }) => comment)?.comment;
  pair.value = list;
  const indent = /^ */.exec(versions[0]?.find((line) => /^ *- /.test(line)) ?? '  ')?.[0].length ?? 2;
  return document
    .toString({ lineWidth: 0, flowCollectionPadding: false, indentSeq: indent > 0, indent: indent || 2 })
    .trimEnd()
    .split('\n');
}
