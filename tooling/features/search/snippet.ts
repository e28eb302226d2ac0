import { stemmer } from 'stemmer';
import type { Passage } from '../../core/index/passages.js';
import { plainText } from '../../core/note/plain-text.js';
import { tokenize, UNSPACED_LETTER } from '../../core/text/fold.js';
import { identifierPattern } from './identifiers.js';
import { wantedPhrases } from './match-expression.js';
import type { Query } from './query.js';

export interface Snippet {
  line: number;
  snippet: string;
  /** Where the query's words stand in `snippet`, as start and end offsets. */
  matches: [start: number, end: number][];
}

interface Match {
  start: number;
  end: number;
  /** Equal for two matches of the same part of the query. */
  term: string;
  weight: number;
}

const LENGTH = 200;
const LEAD = 50;
const LATIN_WORD = /[0-9A-Za-zÀ-ÖØ-öø-ɏ]+/g;
let anyWord: RegExp | undefined;

/** One character of a script without spaces, or a word of any other. That pattern takes 10 ms to build, so Latin text has its own. */
function wordPattern(text: string): RegExp {
  if (!/[^\t\n -¨«-±¶-¸»¿-ɏ‐-‧]/.test(text)) return LATIN_WORD;
  anyWord ??= new RegExp(
    String.raw`${UNSPACED_LETTER}\p{M}*|\p{Extended_Pictographic}|(?:(?!${UNSPACED_LETTER})[\p{L}\p{N}\p{M}])+`,
    'gu',
  );
  return anyWord;
}

export function matchFinder(query: Query): (text: string) => Match[] {
  const phrases = wantedPhrases(query).map((phrase) => phrase.map(stemmer));
  const identifiers = query.identifiers.map(({ text }) => identifierPattern(text));

  return (text) => {
    const words = [...text.matchAll(wordPattern(text))].map((word) => ({
      start: word.index,
      end: word.index + word[0].length,
      stem: stemmer(tokenize(word[0]).join('')),
    }));
    const matches = words.flatMap(({ start }, at) =>
      phrases
        .filter((phrase) => phrase.every((stem, offset) => words[at + offset]?.stem === stem))
        .map((phrase) => ({
          start,
          end: words[at + phrase.length - 1]?.end ?? start,
          term: phrase.join(' '),
          weight: phrase.length,
        })),
    );
    for (const pattern of identifiers) {
      const found = pattern.exec(text);
      if (found)
        matches.push({ start: found.index, end: found.index + found[0].length, term: pattern.source, weight: 10 });
    }
    return matches.sort((a, b) => a.start - b.start);
  };
}

/** Makes a function that quotes the line of a passage that answers the query best. */
export function snippetMaker(query: Query): (passage: Passage) => Snippet {
  const findMatches = matchFinder(query);
  return ({ line, text }) => {
    const lines = text.split('\n');
    const worths = lines.map((candidate) => worth(findMatches(candidate)));
    const best = worths.indexOf(Math.max(...worths));
    const raw = withoutBlockMarkers(lines[best] ?? '');
    // Markup is dropped unless the match lies in it, as in a link's address.
    const readable = worth(findMatches(plainText(raw))) >= worth(findMatches(raw)) ? plainText(raw) : raw;
    const following = lines.slice(best + 1, best + 6).map((next) => plainText(withoutBlockMarkers(next)));
    const joined = [readable, ...following].filter(Boolean).join(/^#+ /.test(lines[best] ?? '') ? ' · ' : ' ');
    const snippet = cutAround(joined, findMatches(readable));
    return { line: line + best, snippet, matches: mergeRanges(findMatches(snippet)) };
  };
}

function worth(matches: Match[]): number {
  return [...new Map(matches.map((match) => [match.term, match.weight])).values()].reduce(
    (sum, weight) => sum + weight,
    0,
  );
}

function withoutBlockMarkers(line: string): string {
  return line
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/^(?: ?(?:[-*+>]|#{1,6}|\d+\.) )*(?: ?(?:`{3,}|~{3,}).*)?/, '')
    .trim();
}

/** The match from which `length` characters hold the most of the query. */
export function densestMatch(matches: Match[], length: number): Match | undefined {
  const within = ({ start }: Match): number => worth(matches.filter((m) => m.start >= start && m.end < start + length));
  return matches
    .slice(0, 50)
    .reduce((best, match) => (within(match) > within(best) ? match : best), matches[0] as Match);
}

/** The stretch of `text` that holds the most of the query. */
function cutAround(text: string, matches: Match[]): string {
  const anchor = densestMatch(matches, LENGTH - LEAD);
  let start = anchor && anchor.start > LEAD * 2 ? anchor.start - LEAD : 0;
  if (start > 0) start += text.slice(start, start + LEAD).indexOf(' ') + 1;
  let end = start + LENGTH;
  if (end < text.length && text.lastIndexOf(' ', end) > end - LEAD) end = text.lastIndexOf(' ', end);
  const cut = text.slice(start, end).replace(/^[\udc00-\udfff]|[\ud800-\udbff]$/g, '');
  return `${start > 0 ? '…' : ''}${cut}${end < text.length ? '…' : ''}`;
}

function mergeRanges(matches: Match[]): Snippet['matches'] {
  const ranges: Snippet['matches'] = [];
  for (const { start, end } of matches) {
    const last = ranges.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else ranges.push([start, end]);
  }
  return ranges;
}
