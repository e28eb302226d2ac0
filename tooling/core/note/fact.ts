// What the index needs to know of a fact: when two say the same, and what one is called.

import { sha256 } from '../hash.js';
import { tokenize } from '../text/fold.js';
import { clip } from '../text/lines.js';
import { shareable } from '../text/private.js';
import { redactSecrets } from '../text/secrets.js';
import type { VaultPath } from '../vault/paths.js';
import { field } from './fields.js';
import type { Properties } from './properties.js';

export const MAX_FACT_CHARS = 4000;
const NAME_LENGTH = 40;
const NAMED_FROM_CONTENT = /(?:^|\/)facts\/[^/]*-[\da-f]{8}(?: \d+)?\.md$/;

/** Equal for texts that differ only in case, spacing, emphasis and the punctuation of prose. `C++` is not `C#`, nor `-d` `-D`. */
export function factKey(text: string): string {
  const plain = text
    .normalize('NFKC')
    .replace(/`[^`]*`|\S+/g, (word) => (/^[`-]/.test(word) ? word : word.toLowerCase()))
    .replace(/(?<=[\p{L}\p{N}\p{M})\]%+#*]["”'’`]?)[.,;:!]{1,3}(?=["”'’]?(?:\s|$))|[。、]/gu, ' ')
    .replace(/[\\`"“”„'‘’]|\*\*/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  return sha256(plain).slice(0, 16);
}

/** The same text has the same name on every device, and only a text that differs in a secret shares it. */
export function factPath(text: string): VaultPath {
  const words = clip(tokenize(shareable(text)).join(' '), NAME_LENGTH).match(/[\p{L}\p{N}\p{M}]+/gu);
  // A hash of the secret would let a guess at it be checked.
  const hash = sha256(redactSecrets(text).text.normalize());
  return `facts/${words?.join('-') ?? 'fact'}-${hash.slice(0, 8)}.md` as VaultPath;
}

/** A name that was made from the content reads worse than the content. */
export function factTitle(path: string, opening: string): string | null {
  return (NAMED_FROM_CONTENT.test(path) && clip(opening, 80)) || null;
}

/** `said_by: person` makes a fact or a decision the person's own word, which agents are told to follow. */
export const isPersonsWord = (properties: Properties): boolean => field(properties, 'said_by') === 'person';
