import { stemmer } from 'stemmer';
import { tokenize } from '../../../core/text/fold.js';
import { isStopWord } from '../../../core/text/stop-words.js';
import type { Arguments, SavedQuery } from './definition.js';

const MAX_QUESTION_WORDS = 60;
const MAX_VALUE_WORDS = 6;
const POLITE = new Set(['please', 'show', 'list', 'find', 'get', 'give', 'tell', 'all']);

/** Common words that turn a question round. */
const DIRECTIONS = new Set(['from', 'to', 'by']);

interface Word {
  written: string;
  stem: string;
}

function wordsOf(text: string): Word[] {
  return text.split(/\s+/).flatMap((raw) => {
    const written = raw.replace(/^[("'“]+|[)"'”?!.,;:。？]+$/g, '');
    const tokens = tokenize(written).filter(
      (token) => DIRECTIONS.has(token) || (!isStopWord(token) && !POLITE.has(token)),
    );
    if (/^\$\w+$/.test(written)) return [{ written, stem: written }];
    return tokens.length > 0
      ? [{ written, stem: (written.startsWith('-') ? '-' : '') + tokens.map(stemmer).join(' ') }]
      : [];
  });
}

/** The values with which a question is one of a query's phrasings. Common words and word endings may differ. */
export function matchPhrasing({ phrasings, parameters, name }: SavedQuery, question: string): Arguments | null {
  const asked = wordsOf(question);
  if (asked.length === 0 || asked.length > MAX_QUESTION_WORDS) return null;
  for (const pattern of [...phrasings, name.replace(/[-_]/g, ' ')].map(wordsOf)) {
    const failed = new Set<string>();
    const match = (inPattern: number, inQuestion: number): Arguments | null => {
      const part = pattern[inPattern];
      if (!part) return inQuestion === asked.length ? {} : null;
      if (!part.stem.startsWith('$'))
        return part.stem === asked[inQuestion]?.stem ? match(inPattern + 1, inQuestion + 1) : null;
      if (failed.has(`${inPattern} ${inQuestion}`)) return null;
      const key = part.stem.slice(1);
      for (let end = inQuestion + 1; end <= Math.min(asked.length, inQuestion + MAX_VALUE_WORDS); end++) {
        const value = asked
          .slice(inQuestion, end)
          .map(({ written }) => written)
          .join(' ');
        const rest = parameters[key]?.type !== 'number' || /^\d{1,9}$/.test(value) ? match(inPattern + 1, end) : null;
        if (rest) return { [key]: value, ...rest };
      }
      failed.add(`${inPattern} ${inQuestion}`);
      return null;
    };
    const values = pattern.some(({ stem }) => !stem.startsWith('$')) ? match(0, 0) : null;
    const isComplete = Object.entries(parameters).every(
      ([key, parameter]) => (values?.[key] ?? parameter.default) !== undefined,
    );
    if (values && isComplete) return values;
  }
  return null;
}
