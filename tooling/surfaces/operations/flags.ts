// Lets an operation be given the names of its command's flags.
import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import type { Listing } from './listing.js';

export type Given = Record<string, unknown>;

const plain = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');

function takesList(field: z.core.$ZodType | undefined): boolean {
  return field instanceof z.ZodOptional || field instanceof z.ZodDefault
    ? takesList(field.unwrap())
    : field instanceof z.ZodArray;
}

/** The option that a name stands for, however it is spelled. */
export function optionFor(name: string, { flags = {} }: Listing, { shape }: z.ZodObject): string | undefined {
  if (Object.hasOwn(shape, name)) return name;
  const names = [...Object.keys(shape).map((key) => [key, key]), ...Object.entries(flags)];
  return names.find(([one = '']) => plain(one) === plain(name))?.[1];
}

/** A name that stands for no option is kept, for the schema to refuse. */
export function toOptions(given: Given, listing: Listing, input: z.ZodObject, label: string): Given {
  const read = (name: string, value: unknown): [string, unknown] => {
    const option = optionFor(name, listing, input);
    if (option) return [option, typeof value === 'string' && takesList(input.shape[option]) ? [value] : value];
    const negated = /^no./.test(name) && typeof value === 'boolean' && optionFor(name.slice(2), listing, input);
    return negated ? [negated, !value] : [name, value];
  };
  const sources = new Map<string, string>();
  const entries = Object.entries(listing.fromFlags?.(given as never) ?? given).flatMap(([name, value]) => {
    if (value === undefined) return [];
    const entry = read(name, value);
    const earlier = sources.get(entry[0]);
    if (earlier) throw new CairnError('usage', `${label}: ${earlier} and ${name} are the same option. Give one.`);
    sources.set(entry[0], name);
    return [entry];
  });
  return Object.fromEntries(entries);
}
