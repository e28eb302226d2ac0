import { stemmer } from 'stemmer';
import { isUnspaced, tokenize } from '../../../core/text/fold.js';

const MAX_TERM_LENGTH = 40;
const MAX_REMEMBERED = 200_000;
const stems = new Map<string, string>();

/** The stems of some texts, each with its weighted count. Two characters of a script without spaces are a term too. */
export function countTerms(texts: readonly [text: string, weight: number][]): string {
  const counts = new Map<string, number>();
  if (stems.size > MAX_REMEMBERED) stems.clear();
  for (const [text, weight] of texts) {
    const add = (term: string): unknown => counts.set(term, (counts.get(term) ?? 0) + weight);
    let before = '';
    for (const token of tokenize(text)) {
      if (token.length > MAX_TERM_LENGTH) continue;
      if (!stems.has(token)) stems.set(token, stemmer(token));
      add(stems.get(token) ?? token);
      const unspaced = isUnspaced(token) ? token : '';
      if (before && unspaced) add(before + unspaced);
      before = unspaced;
    }
  }
  return [...counts].map((pair) => pair.join(' ')).join(' ');
}
