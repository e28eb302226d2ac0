// Merges JSON by its keys, and the cards and arrows of a canvas by their ids.
import { isDeepStrictEqual } from 'node:util';
import { isProperties } from '../../../core/note/properties.js';
import { parseJson } from '../../../core/text/json.js';

const CLASH = Symbol('clash');
type Members = Map<string, unknown>;
type Format = (value: unknown) => string;

/** As Obsidian writes one: a line for each card and each arrow. */
const canvasFormat: Format = (value) => {
  const member = (inner: unknown): string => {
    const isList = Array.isArray(inner);
    const items = isList ? inner.map((item) => JSON.stringify(item)) : [];
    if (items.length > 0) return `[\n\t\t${items.join(',\n\t\t')}\n\t]`;
    const pairs = isProperties(inner)
      ? Object.entries(inner).map((pair) => pair.map((part) => JSON.stringify(part)).join(':'))
      : [];
    return pairs.length > 0 ? `{\n\t\t${pairs.join(',\n\t\t')}\n\t}` : JSON.stringify(inner);
  };
  const members = Object.entries(value ?? {}).map(([key, inner]) => `\t${JSON.stringify(key)}:${member(inner)}`);
  return `{\n${members.join(',\n')}\n}`;
};

const FORMATS: Format[] = [
  ...[2, 4, '\t', ''].map(
    (indent): Format =>
      (value) =>
        JSON.stringify(value, null, indent),
  ),
  canvasFormat,
].flatMap((format) => [format, (value: unknown) => `${format(value)}\n`]);

/**
 * Null when the two clash, and when writing them again would change more than their values: comments, large numbers or
 * a layout of their own. With `hasSets`, as in Obsidian's settings, a list of different strings is a set, and a bookmark is known by its time.
 */
export function mergeJson(base: string | null, a: string, b: string, hasSets: boolean): string | null {
  const [old, first, second] = [base ?? undefined, a, b].map((text) => parseJson(text));
  const format =
    FORMATS.find((one) => one(first) === a && one(second) === b) ?? FORMATS.find((one) => one(first) === a);
  if (!format || !FORMATS.some((one) => one(second) === b) || (base !== null && old === undefined)) return null;
  const merged = mergeValues(old, first, second, hasSets);
  return merged === CLASH ? null : format(merged);
}

/** Undefined stands for a member that is not there. */
function mergeValues(base: unknown, a: unknown, b: unknown, hasSets: boolean): unknown {
  if (isDeepStrictEqual(a, b) || isDeepStrictEqual(base, b)) return a;
  if (isDeepStrictEqual(base, a)) return b;
  const isList = Array.isArray(a);
  const [old, first, second] = [base ?? (isList ? [] : {}), a, b].map((value) =>
    Array.isArray(value) === isList ? membersOf(value, hasSets) : null,
  );
  if (!old || !first || !second) return CLASH;
  const members: Members = new Map();
  for (const key of orderOf(old, first, second)) {
    const value = mergeValues(old.get(key), first.get(key), second.get(key), hasSets);
    if (value === CLASH) return CLASH;
    if (value !== undefined) members.set(key, value);
  }
  return isList ? [...members.values()] : Object.fromEntries(members);
}

function membersOf(value: unknown, hasSets: boolean): Members | null {
  if (!Array.isArray(value)) return isProperties(value) ? new Map(Object.entries(value)) : null;
  const keyOf = (item: unknown): unknown =>
    isProperties(item) ? (item.id ?? (hasSets ? item.ctime?.toString() : undefined)) : hasSets ? item : undefined;
  const keyed = value.flatMap((item): [string, unknown][] =>
    typeof keyOf(item) === 'string' ? [[String(keyOf(item)), item]] : [],
  );
  const members = new Map(keyed);
  return members.size === value.length ? members : null;
}

/** The order of the side that changed it. What only the other has follows its neighbour there. */
function orderOf(base: Members, a: Members, b: Members): string[] {
  const shared = (from: Members, other: Members): string[] => [...from.keys()].filter((key) => other.has(key));
  const [leader, other] = isDeepStrictEqual(shared(a, base), shared(base, a)) ? [b, a] : [a, b];
  const followers = new Map<string | undefined, string[]>();
  let neighbour: string | undefined;
  for (const key of other.keys()) {
    if (leader.has(key)) neighbour = key;
    else followers.set(neighbour, [...(followers.get(neighbour) ?? []), key]);
  }
  return [
    ...(followers.get(undefined) ?? []),
    ...[...leader.keys()].flatMap((key) => [key, ...(followers.get(key) ?? [])]),
  ];
}
