/** A longer run is a sentence in a script without spaces. */
const MAX_TAG_LENGTH = 80;

/** What may follow `#` in a tag. */
export const TAG_CHARACTER = /[\p{L}\p{N}\p{M}_/-]/u;

/** The tag named by the characters after `#`, or null: `#123` is a number, and `#---` is decoration. */
export function tagName(characters: string): string | null {
  if (characters.length > MAX_TAG_LENGTH || characters.startsWith('/') || !/\p{L}/u.test(characters)) return null;
  return characters.replace(/\/+$/, '').normalize('NFC');
}
