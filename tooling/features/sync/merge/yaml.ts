import { isDeepStrictEqual } from 'node:util';
import { toYaml } from '../../../core/note/compose.js';
import { entryKey, ownLineCount, trailingComment } from '../../../core/note/edit.js';
import { asNames, asTags } from '../../../core/note/fields.js';
import { isProperties, readProperties, splitEntries } from '../../../core/note/properties.js';
import { mergeLines } from './lines.js';
import { isOneItemEditedTwice, mergeSets, writeList } from './yaml-lists.js';

/** A key that both sides changed differently. `other` is the version that was not kept. */
export interface FieldClash {
  path: string[];
  other: string[];
}

/** Chooses a value for a key that both sides changed differently. Undefined stands for a key that is absent. */
export type Arbiter = (path: string[], base: unknown, a: unknown, b: unknown) => { value: unknown; isSettled: boolean };

interface Field {
  lines: string[];
  value: unknown;
}

/** `order` has each key, marked by a NUL, among the comments and empty lines. */
function readFields(lines: readonly string[]): { order: string[]; fields: Map<string, Field> } {
  const order: string[] = [];
  const fields = new Map<string, Field>();
  for (const entry of lines.length > 0 ? splitEntries(lines.join('\n')) : []) {
    const own = entry.lines.slice(0, ownLineCount(entry));
    let name = `\0${entryKey(entry) ?? own.join('\n')}`;
    while (fields.has(name)) name += '\0';
    if (own.length > 0) {
      const [value = own.join('\n')] = Object.values(readProperties(`${own.join('\n')}\n`, 1)?.properties ?? {});
      fields.set(name, { lines: own, value });
      order.push(name);
    }
    order.push(...entry.lines.slice(own.length));
  }
  return { order, fields };
}

/** Merges YAML key by key, on its text, so that comments, order and spelling survive. */
export function mergeYaml(
  base: readonly string[],
  a: readonly string[],
  b: readonly string[],
  arbiter: Arbiter,
  path: string[] = [],
): { lines: string[]; clashes: FieldClash[] } {
  const old = readFields(base);
  const first = readFields(a);
  const second = readFields(b);
  const sequence = mergeLines(old.order, first.order, second.order);
  const order = sequence.clashes.reduceRight(
    (all, { start, count, other }) => all.toSpliced(start + count, 0, ...other),
    sequence.lines,
  );
  const clashes: FieldClash[] = [];
  const done = new Set<string>();
  // A key that one side removed and the other changed is in no order, and comes last.
  const lines = [...order, ...first.fields.keys(), ...second.fields.keys()].flatMap((item) => {
    if (!item.startsWith('\0')) return [item];
    if (done.has(item)) return [];
    done.add(item);
    return mergeField(
      [...path, item.replaceAll('\0', '')],
      old.fields.get(item),
      first.fields.get(item),
      second.fields.get(item),
      arbiter,
      clashes,
    );
  });
  return { lines, clashes };
}

function mergeField(
  path: string[],
  base: Field | undefined,
  a: Field | undefined,
  b: Field | undefined,
  arbiter: Arbiter,
  clashes: FieldClash[],
): string[] {
  const isSame = (x: Field | undefined, y: Field | undefined): boolean => isDeepStrictEqual(x?.lines, y?.lines);
  if (isSame(a, b) || isSame(base, b)) return a?.lines ?? [];
  if (isSame(base, a)) return b?.lines ?? [];

  const key = path.at(-1) ?? '';
  const present = [a, b].filter((side) => side !== undefined);
  const lists = [base, a, b].map((side) => asList(key, side?.value));
  if (
    lists[0] &&
    lists[1] &&
    lists[2] &&
    present.some(({ value }) => value !== null) &&
    !isOneItemEditedTwice(lists[0], lists[1], lists[2])
  ) {
    return writeList(
      mergeSets(lists[0], lists[1], lists[2]),
      present.map(({ lines }) => lines),
    );
  }
  const maps = [base, a, b].map(nestedLines);
  if (a && b && maps[0] && maps[1] && maps[2] && present.some(({ value }) => isProperties(value))) {
    const nested = mergeYaml(maps[0], maps[1], maps[2], arbiter, path);
    clashes.push(...nested.clashes);
    const indent = /^ +/.exec(a.lines[1] ?? '')?.[0] ?? '  ';
    const head = /^[^#]*:\s*(?:#.*)?$/.test(a.lines[0] ?? '') ? (a.lines[0] ?? '') : `${key}:`;
    return [head, ...nested.lines.map((line) => line && indent + line)];
  }
  return mergeScalar(path, base, a, b, arbiter, clashes);
}

function mergeScalar(
  path: string[],
  base: Field | undefined,
  a: Field | undefined,
  b: Field | undefined,
  arbiter: Arbiter,
  clashes: FieldClash[],
): string[] {
  const holds = (side: Field | undefined, value: unknown): boolean => isDeepStrictEqual(side?.value, value);
  // One side may have changed only a comment, or the spelling.
  if (holds(a, base?.value) || holds(b, base?.value) || holds(a, b?.value)) {
    const [changed, other] = holds(a, base?.value) && !holds(b, base?.value) ? [b, a] : [a, b];
    return withComment(changed?.lines ?? [], commentOf(other) !== commentOf(base) ? commentOf(other) : undefined);
  }
  const isText = [base, a, b].every((side) => side && /:\s*[|>][-+]?$/.test(side.lines[0] ?? ''));
  const text = isText ? mergeLines(base?.lines ?? [], a?.lines ?? [], b?.lines ?? []) : undefined;
  if (text?.clashes.length === 0) return text.lines;

  const { value, isSettled } = arbiter(path, base?.value, a?.value, b?.value);
  if (!isSettled) clashes.push({ path, other: (holds(a, value) ? b : a)?.lines ?? [] });
  const spelled = [a, b, base].find((side) => side && holds(side, value))?.lines;
  return value === undefined
    ? []
    : (spelled ??
        toYaml({ [path.at(-1) ?? '']: value })
          .trimEnd()
          .split('\n'));
}

function asList(key: string, value: unknown): unknown[] | undefined {
  if (value === undefined || value === null) return [];
  if (Array.isArray(value)) return value;
  if (typeof value !== 'string') return undefined;
  return /^tags?$/i.test(key)
    ? asTags(value)
    : /^(?:alias(?:es)?|ignore|exclude)$/i.test(key)
      ? asNames(value)
      : undefined;
}

/** The lines of a map's own keys, without their indentation. Undefined for any other value. */
function nestedLines(field: Field | undefined): string[] | undefined {
  if (field === undefined || field.value === null) return [];
  if (!isProperties(field.value)) return undefined;
  const [head = '', ...rest] = field.lines;
  if (!/:\s*(?:#.*)?$/.test(head))
    return Object.keys(field.value).length > 0 ? toYaml(field.value).trimEnd().split('\n') : [];
  const indent = /^ */.exec(rest.find((line) => /^\s*[^\s#]/.test(line)) ?? '')?.[0].length ?? 0;
  return rest.map((line) => line.replace(new RegExp(`^ {0,${indent}}`), ''));
}

function commentOf(field: Field | undefined): string | undefined {
  return field && trailingComment(field.lines[0] ?? '');
}

function withComment(lines: string[], comment: string | undefined): string[] {
  const [first, ...rest] = lines;
  return first === undefined || comment === undefined || first.includes(comment) ? lines : [first + comment, ...rest];
}
