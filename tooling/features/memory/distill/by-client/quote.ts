import { shareable } from '../../../../core/text/private.js';
import { addsAddress, coverage } from '../../facts/subject.js';
import { ownSentences } from '../extract/sentences.js';

/** Fewer letters than this can be found in any message. Chinese says a rule in four. */
const MIN_BYTES = 8;
const LETTER = /[\p{L}\p{N}]\p{M}*/gu;
const HIDDEN = /\[(?:private|redacted)\]/;

/** It is low, because a model mends spelling and names what "it" was. */
const LEAST_COVERAGE = 0.2;

const lettersIn = (text: string): string => (text.normalize('NFKC').toLowerCase().match(LETTER) ?? []).join('');

/** What a model may be shown of a message as the person's own, and may quote. */
export const quotable = (message: string): string[] => ownSentences(shareable(message));

/**
 * The person's own sentences that hold a model's quote, or null if there are none. Case, spaces and punctuation may differ.
 * They are given whole, so that a quote cannot drop a "not".
 */
export function findQuote(sentences: readonly string[], quote: string): string | null {
  const wanted = lettersIn(quote);
  const letters = sentences.map(lettersIn);
  const start = letters.join('').indexOf(wanted);
  if (start < 0 || Buffer.byteLength(wanted) < MIN_BYTES || HIDDEN.test(quote)) return null;
  let end = 0;
  const holding = sentences.filter((_, at) => {
    const from = end;
    end += letters[at]?.length ?? 0;
    return end > start && from < start + wanted.length;
  });
  return holding.join(' ');
}

/** A true quote must not carry in a rule from elsewhere, such as from a page that the agent's answer repeated. */
export function staysWithin(sentences: readonly string[], text: string): boolean {
  const own = sentences.join(' ');
  return coverage(text, own) >= LEAST_COVERAGE && !addsAddress(text, own);
}
