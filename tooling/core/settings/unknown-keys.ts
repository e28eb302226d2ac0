// Finds the keys that a schema does not have, and what was probably meant.
import { distance } from 'fastest-levenshtein';
import { isProperties } from '../note/properties.js';
import type { JsonSchema } from './schema.js';

export type KeyPath = (string | number)[];

export interface UnknownKey {
  path: KeyPath;
  /** The keys that may stand there, the most alike first. */
  known: string[];
  /** Cairn refuses to use a section that has this key, where elsewhere it passes over one. */
  isRefused: boolean;
}

const asSchema = (value: unknown): JsonSchema => (isProperties(value) ? value : {});
const plain = (key: string): string => key.toLowerCase().replace(/[-_ ]/g, '');
const difference = (written: string, right: string): number => distance(plain(written), plain(right));

/** Whether one key reads as a mistyping of the other, or as its beginning. */
export function isAlike(written: string, right: string): boolean {
  const [short = '', long = ''] = [plain(written), plain(right)].sort((a, b) => a.length - b.length);
  return difference(written, right) <= Math.max(2, long.length / 4) || (short.length > 2 && long.startsWith(short));
}

/** Of several shapes, the one that the value is meant to be: by its `type`, or else by its keys. */
function shapeFor(schema: JsonSchema, value: Record<string, unknown>): JsonSchema {
  const shapes = (schema.oneOf ?? schema.anyOf ?? [schema]).map(asSchema).filter(({ type }) => type === 'object');
  const ofThatType = ({ properties }: JsonSchema): boolean => {
    const { const: only, enum: several = [only] } = asSchema(properties?.type);
    return properties?.type === undefined || several.some((type) => type === value.type);
  };
  const shared = ({ properties = {} }: JsonSchema): number =>
    Object.keys(value).filter((key) => Object.keys(properties).some((right) => isAlike(key, right))).length;
  return shapes.filter(ofThatType).sort((a, b) => shared(b) - shared(a))[0] ?? {};
}

/** Returns the value without its unknown keys, and adds those to `found`. */
export function withoutUnknownKeys(
  schema: JsonSchema,
  value: unknown,
  found: UnknownKey[],
  path: KeyPath = [],
): unknown {
  if (Array.isArray(value))
    return value.map((item, at) => withoutUnknownKeys(asSchema(schema.items), item, found, [...path, at]));
  if (!isProperties(value)) return value;
  const { properties, additionalProperties: others, propertyNames } = shapeFor(schema, value);
  const names = properties ? Object.keys(properties) : asSchema(propertyNames).enum?.map(String);
  const kept = Object.entries(value).flatMap(([key, item]) => {
    if (!names || names.includes(key))
      return [[key, withoutUnknownKeys(asSchema(properties?.[key] ?? others), item, found, [...path, key])]];
    const rank = (right: string): number => difference(key, right) + (isAlike(key, right) ? 0 : 1000);
    const known = names.toSorted((a, b) => rank(a) - rank(b));
    found.push({ path: [...path, key], known, isRefused: others === false || !properties });
    return [];
  });
  return Object.fromEntries(kept);
}

/** The places where a key of this name belongs, such as `permissions.deny`, the shallowest first. */
export function placesOf({ properties = {} }: JsonSchema, key: string): string[] {
  const inner = Object.entries(properties).flatMap(([name, schema]) =>
    placesOf(asSchema(schema), key).map((place) => `${name}.${place}`),
  );
  return Object.hasOwn(properties, key) ? [key, ...inner] : inner;
}
