// What a sentence is about, as against how it is put.
import { stemmer } from 'stemmer';
import { tokenize } from '../../../core/text/fold.js';
import { isStopWord } from '../../../core/text/stop-words.js';

/** Words of asking, deciding and judging, which any request or rule may have. */
const FRAME = new Set(
  `add again agree always avoid change check choose chose code create decide decision file fix forget go good hate instead keep
   know let like look make need never new now ok okay pick please prefer project put really remember repo rule run see settle
   show stop sure switch tell thing think try update use user want way work write don doesn didn isn t s ll ve re`
    .split(/\s+/)
    .map(stemmer),
);

export const stemsOf = (text: string): Set<string> =>
  new Set(tokenize(text).flatMap((word) => (isStopWord(word) ? [] : [stemmer(word)])));

export const subjectOf = (text: string): Set<string> => new Set([...stemsOf(text)].filter((stem) => !FRAME.has(stem)));

export const sharedCount = (a: ReadonlySet<string>, b: ReadonlySet<string>): number =>
  [...a].filter((stem) => b.has(stem)).length;

/** The share of the subject of `text` that `source` has too. */
export function coverage(text: string, source: string): number {
  const subject = subjectOf(text);
  return subject.size === 0 ? 0 : sharedCount(subject, stemsOf(source)) / subject.size;
}

const ADDRESS = /\bhttps?:\/\/[^\s)>"'`]*\w|\|\s*(?:ba|z)?sh\b/g;

/** Whether a rewording names an address, or pipes into a shell, where its source does not. */
export const addsAddress = (text: string, source: string): boolean =>
  (text.match(ADDRESS) ?? []).some((address) => !source.includes(address));
