import { addTo } from '../../../core/collections.js';
import type { VaultPath } from '../../../core/vault/paths.js';

/** A name by which a note may be mentioned. */
export interface Nameable {
  name: string;
  path: VaultPath;
  /** What a wikilink to it says. */
  address: string;
  anyCase: boolean;
  /** A plain note's title, such as Keyboard Shortcuts, often means something else. Such a mention is only reported. */
  isSure: boolean;
}

export interface Occurrence {
  target: Nameable;
  offset: number;
  words: string;
}

const WORD = /[\p{L}\p{N}\p{M}]+/gu;
/** Beside one of these, a name is part of something longer, such as a path, an address or a tag. */
const JOINED_BEFORE = /[_/\\@#.$-]/;
const JOINED_AFTER = /^(?:[\p{L}\p{N}\p{M}_/@]|[.:-][\p{L}\p{N}:/])/u;

/** Finds any of many names in one pass over a text. */
export class NameFinder {
  private readonly byFirstWord = new Map<string, Nameable[]>();

  constructor(names: readonly Nameable[]) {
    for (const target of names.toSorted((a, b) => b.name.length - a.name.length)) {
      const first = /^[\p{L}\p{N}\p{M}]+/u.exec(target.name)?.[0].toLowerCase();
      if (first) addTo(this.byFirstWord, first, target);
    }
  }

  get isEmpty(): boolean {
    return this.byFirstWord.size === 0;
  }

  /** Where names overlap, the longest counts. */
  find(text: string): Occurrence[] {
    const found: Occurrence[] = [];
    let end = 0;
    for (const { 0: word, index: offset } of text.matchAll(WORD)) {
      if (offset < end) continue;
      const target = this.byFirstWord.get(word.toLowerCase())?.find(({ name, anyCase }) => {
        const words = text.slice(offset, offset + name.length);
        const isSame = anyCase ? words.toLowerCase() === name.toLowerCase() : words === name;
        return (
          isSame &&
          !JOINED_BEFORE.test(text.charAt(offset - 1)) &&
          !JOINED_AFTER.test(text.slice(offset + name.length, offset + name.length + 2))
        );
      });
      if (!target) continue;
      end = offset + target.name.length;
      found.push({ target, offset, words: text.slice(offset, end) });
    }
    return found;
  }
}
