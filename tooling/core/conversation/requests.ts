// Tells a request that names some work from one that only keeps a session going.
import type { Message } from './model.js';
import { isRequest } from './work.js';

const wordSet = (words: string): Set<string> => new Set(words.split(/\s+/));

const GREETINGS =
  wordSet(`hi hello hey yo hiya ping test testing thanks thank thx ty cheers bye goodbye exit quit morning
  warmup hallo hola bonjour salut ciao olá danke gracias merci obrigado привет спасибо 你好 谢谢 こんにちは ありがとう 안녕`);
const NUDGES = wordSet(`go continue proceed resume carry keep going next retry finish pick yes yeah yep yup y ok okay k
  sure do fine good great perfect nice cool right correct agreed approved lgtm no nope n stop wait done left were
  weiter weitermachen ja continúa continua continuar sigue sí si sim vale dale oui continuez vas prosegui
  продолжай продолжи дальше да давай 继续 繼續 请继续 继续吧 好 好的 是的 可以 続けて 続き 続けてください はい お願いします 계속 계속해 네`);
const FILLERS =
  wordSet(`on ahead please pls it that this the with from where you we i off up now then and so just let lets s
  us try sounds looks work working task tasks todo todos list plan rest remaining all them what was are there doing
  to iterate stopped last previous session agent your for me can could a b c option one step a lot very much claude codex gemini
  mach bitte por favor`);
const SMALL_TALK =
  /^(?:\w+,? )?(?:how are you(?: doing)?|are you there|who are you|good (?:morning|evening|night))\W*$/i;
const MAX_WORDS = 14;

export type RequestKind = 'work' | 'nudge' | 'greeting' | 'command';

export function requestKind(text: string): RequestKind {
  if (text.length > 120) return 'work';
  if (/^\/[\w:-]+(?: [\w.-]+|\s+⎿.*)?$/s.test(text.trim())) return 'command';
  if (SMALL_TALK.test(text.trim())) return 'greeting';
  const words: string[] =
    text
      .toLowerCase()
      .replace(/try (?:it |that )?again|again,? please/, 'retry')
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  const isEmptyWord = (word: string): boolean =>
    NUDGES.has(word) || FILLERS.has(word) || GREETINGS.has(word) || /^\d$/.test(word);
  if (words.length > MAX_WORDS || !words.every(isEmptyWord)) return 'work';
  const isGreeting = words.some((word) => GREETINGS.has(word)) && !words.some((word) => NUDGES.has(word));
  if (!isGreeting) return 'nudge';
  // "test it" asks for something, and "test" does not.
  return words.length > 1 && words.includes('test') ? 'work' : 'greeting';
}

/** The places of the messages that ask for work. A command counts if the model took it up, as `/init` but not `/model`. */
export function goalPlaces(messages: readonly Message<unknown>[]): number[] {
  return messages.flatMap((message, at) => {
    if (!isRequest(message) && message.kind !== 'notice') return [];
    const kind = requestKind(message.text);
    const isTakenUp =
      /^(?:assistant|tool)$/.test(messages[at + 1]?.role ?? '') &&
      !/^\/(?:compact|clear|exit|quit)\b/.test(message.text);
    return (kind === 'command' ? isTakenUp : kind === 'work' && isRequest(message)) ? [at] : [];
  });
}
