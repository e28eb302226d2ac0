import { asDay, field } from '../../../../core/note/fields.js';
import type { FIELD_KINDS } from '../../../../core/settings/sections/checks.js';
import type { Rule } from '../rule.js';

const FITS: Record<(typeof FIELD_KINDS)[number], (value: unknown) => boolean> = {
  text: (value) => typeof value !== 'object',
  number: (value) => typeof value === 'number',
  boolean: (value) => typeof value === 'boolean',
  date: (value) => asDay(value) !== null,
  list: Array.isArray,
};

export const schema: Rule = {
  name: 'schema',
  check({ note }, { schemas }) {
    const wanted = Object.entries(schemas).find(([type]) => type.toLowerCase() === note?.type.toLowerCase())?.[1];
    if (!note || !wanted) return [];
    const valueAt = (key: string): unknown => field(note.properties, key.toLowerCase());
    const lineOf = (key: string): number =>
      (note.source ?? '')
        .toLowerCase()
        .split('\n')
        .findIndex((line) => line.startsWith(`${key.toLowerCase()}:`)) + 2;
    const missing = wanted.required
      .filter((key) => valueAt(key) === undefined)
      .map((key) => ({ line: 1, message: `a note of type ${note.type} needs "${key}"` }));
    const wrong = Object.entries(wanted.fields).flatMap(([key, kind]) => {
      const value = valueAt(key);
      const fits = Array.isArray(kind)
        ? [value].flat().every((item) => kind.includes(String(item)))
        : FITS[kind](value);
      const expected = Array.isArray(kind) ? `one of ${kind.join(', ')}` : `of kind ${kind}`;
      return value === undefined || fits
        ? []
        : [{ line: lineOf(key), message: `"${key}" must be ${expected}, not ${JSON.stringify(value)}` }];
    });
    return [...missing, ...wrong];
  },
};
