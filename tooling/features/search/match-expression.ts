// FTS5 query syntax. Tokens hold only letters and digits, so quoting them is enough to keep them text.
import type { Phrase, Query } from './query.js';

export function quote(phrase: Phrase): string {
  return `"${phrase.join(' ')}"`;
}

export function anyOf(phrases: readonly Phrase[]): string {
  return `(${phrases.map(quote).join(' OR ')})`;
}

export function wantedPhrases({ required, optional }: Query): Phrase[] {
  return [...required, ...optional];
}

/** What a whole note must match. */
export function noteExpression(query: Query): string {
  const wanted = [...query.required.map(quote), anyOf(wantedPhrases(query))].join(' AND ');
  return query.excluded.length > 0 ? `(${wanted}) NOT ${anyOf(query.excluded)}` : wanted;
}
