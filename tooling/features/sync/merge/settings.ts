import { isDeepStrictEqual } from 'node:util';
import { setProperties } from '../../../core/note/edit.js';
import { isProperties } from '../../../core/note/properties.js';
import { parseYaml } from '../../../core/note/yaml.js';
import { defaultOf } from '../../notes/check/index.js';
import { mergeYaml } from './yaml.js';

const STRICTNESS = ['off', 'false', 'allow', 'warn', 'warning', 'ask', 'error', 'deny'];

/** The value that loosens nothing. Where strictness has no meaning that is known here, the old value stands. */
function stricter(path: string[], base: unknown, a: unknown, b: unknown): unknown {
  const key = path.at(-1) ?? '';
  if (isDeepStrictEqual(a, b)) return a;
  const [x, y] = [a, b].map((value) => value ?? defaultOf(path));
  if ([x, y].every((value) => value === undefined || isProperties(value))) {
    const inner = (value: unknown, name: string): unknown => (isProperties(value) ? value[name] : undefined);
    const names = new Set([x, y].flatMap((value) => Object.keys(value ?? {})));
    const entries = [...names].map((name) => [
      name,
      stricter([...path, name], inner(base, name), inner(x, name), inner(y, name)),
    ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
  // A field's kind and a list of its values cannot be joined.
  if (path.at(-2) === 'fields' && x !== undefined && y !== undefined) return base ?? x;
  if (Array.isArray(x) || Array.isArray(y)) {
    const [first = [], second = []] = [x, y].map((value) => [value ?? []].flat());
    const inFirst = (item: unknown): boolean => first.some((other) => isDeepStrictEqual(item, other));
    return /allow/.test(key) ? second.filter(inFirst) : [...first, ...second.filter((item) => !inFirst(item))];
  }
  const ranks = [x, y].map((value) => STRICTNESS.indexOf(String(value).toLowerCase()));
  if (!ranks.includes(-1)) return (ranks[0] ?? 0) >= (ranks[1] ?? 0) ? x : y;
  if (typeof x === 'number' && typeof y === 'number' && /max|limit|format/.test(key))
    return key === 'format' ? Math.max(x, y) : Math.min(x, y);
  return x === undefined || y === undefined ? (x ?? y) : (base ?? x);
}

function valuesOf(text: string): Record<string, unknown> | null {
  const parsed = parseYaml(text);
  return parsed.ok && isProperties(parsed.value ?? {}) ? ((parsed.value ?? {}) as Record<string, unknown>) : null;
}

/** Merges `cairn.yaml` or `policy.yaml`. `b` is null when one device deleted the file, which puts every key in question. */
export function mergeSettings(base: string, a: string, b: string | null): { text: string; isConflict: boolean } {
  const [old, first, second] = [base, a, b ?? ''].map(valuesOf);
  if (!first || !second) return { text: first ? a : (b ?? base), isConflict: true };
  const strictest = (): string => {
    const values = stricter([], old, first, second) as Record<string, unknown>;
    return setProperties(a, first, {
      ...Object.fromEntries(Object.keys(first).map((key) => [key, undefined])),
      ...values,
    });
  };
  if (b === null) return { text: strictest(), isConflict: true };
  const [baseLines = [], aLines = [], bLines = []] = [base, a, b].map((text) =>
    text === '' ? [] : text.replace(/\n$/, '').split('\n'),
  );
  const { lines, clashes } = mergeYaml(baseLines, aLines, bLines, (...versions) => ({
    value: stricter(...versions),
    isSettled: false,
  }));
  const text = lines.map((line) => `${line}\n`).join('');
  return valuesOf(text) ? { text, isConflict: clashes.length > 0 } : { text: strictest(), isConflict: true };
}
