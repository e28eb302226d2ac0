import type { Filter } from '../../core/index/catalog.js';
import { parseGivenDay } from '../../core/text/dates.js';
import { foldName, isUnspaced, tokenize } from '../../core/text/fold.js';
import { isStopWord } from '../../core/text/stop-words.js';

/** Tokens that must stand next to each other. A plain word is a phrase of one. */
export type Phrase = string[];

/** A word whose punctuation matters, such as `C++` or `src/app.ts`. */
export interface Identifier {
  text: string;
  phrase: Phrase;
  /** It stood alone in quotes. */
  required?: boolean;
}

export interface Query {
  /** A note needs one of these, and ranks higher with more. */
  optional: Phrase[];
  required: Phrase[];
  excluded: Phrase[];
  identifiers: Identifier[];
  excludedIdentifiers: Identifier[];
  filters: Filter[];
  /** The query without its filters and exclusions. */
  freeText: string;
  /** How many words and phrases were typed, apart from stop words. */
  wordCount: number;
  /** For speed, words match only as they are, and fewer candidates are scored. */
  isLiteral?: boolean;
  warnings: string[];
}

const MAX_PARTS = 128;
const MAX_PHRASE_TOKENS = 64;
// Perhaps a minus, perhaps a filter's name, then a quoted phrase or a word.
const PART = /(-(?![-\d]))?(?:(tag|type|room|path|after|before):)?(?:["“„]([^"“”]*)["“”]|(\S+))/gi;

/** Any text is a valid query: what is not understood is searched for as words. */
export function parseQuery(text: string): Query {
  const query: Query = {
    optional: [],
    required: [],
    excluded: [],
    identifiers: [],
    excludedIdentifiers: [],
    filters: [],
    freeText: '',
    wordCount: 0,
    warnings: [],
  };
  const stopWords: Phrase[] = [];
  const parts = [...text.replace(/\p{Cc}/gu, ' ').matchAll(PART)];
  if (parts.length > MAX_PARTS) query.warnings.push(`Only the first ${MAX_PARTS} words were searched for.`);

  for (const [, minus, field, quoted, word] of parts.slice(0, MAX_PARTS)) {
    const value = quoted ?? word ?? '';
    if (field && addFilter(query, field.toLowerCase() as Filter['field'], value, minus !== undefined)) continue;
    if (!minus) query.freeText += query.freeText === '' ? value : ` ${value}`;
    const phrase = tokenize(value).slice(0, MAX_PHRASE_TOKENS);
    if (phrase.length === 0) continue;
    const identifier = asIdentifier(value);
    // Without its signs `C++` is just `c`, so tokens cannot require or exclude it.
    const needsSigns = identifier !== null && phrase.length === 1;
    if (minus) {
      if (needsSigns) query.excludedIdentifiers.push({ text: identifier, phrase });
      else query.excluded.push(phrase);
      continue;
    }
    if (quoted === undefined && !identifier && phrase.every(isStopWord)) {
      stopWords.push(phrase);
      continue;
    }
    query.wordCount++;
    if (identifier) query.identifiers.push({ text: identifier, phrase, required: needsSigns && quoted !== undefined });
    if (quoted === undefined) query.optional.push(...phrasesOfWord(phrase, identifier !== null));
    else query.required.push(phrase);
  }
  if (query.wordCount === 0) query.optional = stopWords;
  query.optional = [...new Map(query.optional.map((phrase) => [phrase.join(' '), phrase])).values()].slice(
    0,
    MAX_PARTS * 2,
  );
  return query;
}

function addFilter(query: Query, field: Filter['field'], written: string, negated: boolean): boolean {
  const isDate = field === 'after' || field === 'before';
  const value = isDate ? parseGivenDay(written) : written;
  if (value === null)
    query.warnings.push(`${field}:${written} is not a date like 2025-03-01, so it was read as words.`);
  else query.filters.push({ field, value, negated });
  return value !== null;
}

/** The word without the punctuation of the sentence around it, if it has punctuation of its own. */
function asIdentifier(word: string): string | null {
  const bare = foldName(word.slice(0, 300))
    .replace(/^[("'`*[{]+/, '')
    .replace(/[)"'`*\]}?!.,;:]+$/, '');
  return /[!#-&(-+\-./:-@[-_{-~]/.test(bare) ? bare : null;
}

function phrasesOfWord(tokens: Phrase, isIdentifier: boolean): Phrase[] {
  if (tokens.length === 1) return [tokens];
  const hasUnspaced = tokens.some(isUnspaced);
  const phrases: Phrase[] = isIdentifier || hasUnspaced ? [tokens] : [];
  tokens.forEach((token, at) => {
    if (!isUnspaced(token)) {
      // The `3` of `3.14.2` would match half the vault.
      if (!isStopWord(token) && !(isIdentifier && /^(?:\d+|.)$/.test(token))) phrases.push([token]);
      return;
    }
    // Chinese and Japanese mark no word boundaries; each pair of characters may be a word.
    const next = tokens[at + 1];
    if (next !== undefined && isUnspaced(next)) phrases.push([token, next]);
    else if (!isUnspaced(tokens[at - 1] ?? '')) phrases.push([token]);
  });
  return phrases.length > 0 ? phrases : [tokens];
}
