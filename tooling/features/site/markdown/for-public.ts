import type { Note } from '../../../core/note/parse.js';
import { splitSections } from '../../../core/note/sections.js';
import { withoutPrivate } from '../../../core/text/private.js';

function inEveryText<Value>(value: Value): Value {
  if (typeof value === 'string') return withoutPrivate(value, true) as Value;
  if (typeof value !== 'object' || value === null) return value;
  return (
    Array.isArray(value)
      ? value.map(inEveryText)
      : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inEveryText(item)]))
  ) as Value;
}

/** A note without its `<private>` text, and without the entries that Cairn wrote into it from conversations. */
export function forPublic(note: Note): Note {
  const { properties, aliases, transcript, body } = note;
  const own = splitSections(body).filter((section) => !section.includes('<!-- cairn:distilled'));
  return { ...note, ...inEveryText({ properties, aliases, transcript, body: own.join('') }) };
}
