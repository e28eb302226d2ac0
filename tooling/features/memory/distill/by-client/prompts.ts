import type { Message } from '../../../../core/conversation/model.js';
import { shareable } from '../../../../core/text/private.js';
import { quotable } from './quote.js';

/** One message of the person's, as a client gets to see it. */
export interface Prompt {
  /** Its index in the main thread. */
  message: number;
  sentences: string[];
  /** Those sentences, with a mark wherever something else was left out. */
  said: string;
  /** How the answer before it ended. */
  before: string;
}

const BEFORE_CHARS = 200;
const GAP = '[…]';

const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();

/** The marks let a reader tell a remark from the edge of a pasted page. */
function withGaps(text: string, sentences: readonly string[]): string {
  const whole = oneLine(shareable(text));
  const gapFor = (skipped: string): string[] => (/\p{L}/u.test(skipped) ? [GAP] : []);
  let read = 0;
  const parts = sentences.map(oneLine).flatMap((sentence) => {
    const at = whole.indexOf(sentence, read);
    if (at < 0) return [sentence];
    const gap = gapFor(whole.slice(read, at));
    read = at + sentence.length;
    return [...gap, sentence];
  });
  return [...parts, ...gapFor(whole.slice(read))].join(' ');
}

/** The end is where an agent asks or proposes. It is cut last, since a cut could part a secret or a private tag. */
function endOf(answer: string): string {
  const line = oneLine(shareable(answer));
  return line.length > BEFORE_CHARS ? `…${line.slice(-BEFORE_CHARS).replace(/^\S{0,20} /, '')}`.toWellFormed() : line;
}

/** The person's messages from `from` on. One with no words of their own could yield nothing, and is left out. */
export function promptsIn(messages: readonly Pick<Message, 'role' | 'text'>[], from: number): Prompt[] {
  let answer = '';
  return messages.flatMap(({ role, text }, message) => {
    if (role === 'assistant' && text !== '') answer = text;
    if (role !== 'user') return [];
    const last = answer;
    answer = '';
    const sentences = message < from ? [] : quotable(text);
    return sentences.length > 0 ? [{ message, sentences, said: withGaps(text, sentences), before: endOf(last) }] : [];
  });
}
