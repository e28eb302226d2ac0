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
const EXCLAMATIONS = wordSet(`ugh argh aargh grr sigh oh ah hm hmm huh wow oops damn dammit shit fuck ffs wtf omg jeez
  geez lol seriously really sorry`);
const MAX_WORDS = 14;
const MAX_LENGTH = 200;

const WHO =
  /(?:\b(?:my|the|other|last|previous|claude code|cursor|opencode|laptop|computer|terminal|model|chat|window) ){0,3}/;
const IS = /(?:\b(?:is|was|has|have|had|got|am|[mv]e?|re|just|been) ){0,3}/;
const HALTS = [
  /(?:r[au]n(?:ning)? )?out of (?:\w+ )?(?:tokens|credits?|context|quota|usage|messages)/,
  /(?:hit|reached|exceeded|used up|r[au]n into) (?:\w+ ){0,3}(?:limits?|quota|cap)/,
  /(?:\w+ )?(?:limit|quota|tokens|credits) (?:\w+ ){0,2}(?:reached|hit|reset|exceeded|back|ran out)/,
  /rate limited|cut off|interrupted|crashed|died|froze|killed|disconnected|restarted|timed out|ran out/,
];
/** Why the last session stopped, in a text of bare words. It names no work. */
const REASON = new RegExp(
  `(?:\\b(?:because|since|as|but) )?${WHO.source}${IS.source}\\b(?:${HALTS.map(({ source }) => source).join('|')})\\b(?: (?:in|on) (?:claude code|cursor|opencode|claude|codex|gemini))?(?: again| earlier)?`,
  'g',
);
/** Without one of these, "it crashed" reports a fault. */
const GOES_ON = /\b(?:go on|go ahead|continue|proceed|resume|carry on|keep going|pick (?:it )?up|finish|retry)\b/;
const EARLIER_WORKER =
  /(?:claude(?: code)?|codex|gemini(?: cli)?|cursor|opencode|you|we|i|it|they|(?:the|my) (?:other|last|previous) (?:agent|session|model|chat|one))/;
/** "What Claude started" points at the earlier work, and names none. */
const EARLIER_WORK = new RegExp(
  `\\b(?:what(?:ever)?|where(?:ver)?|everything|the (?:work|job|task))(?: that)? ${EARLIER_WORKER.source} (?:(?:s|ve|d|has|have|had|was|were|already|just) ){0,2}(?:started|began|begun|doing|working on|in the middle of|left(?: off| unfinished| undone| open)?|stopped|got to|(?:didn t|did not|couldn t|could not) finish)\\b(?: earlier| before| yesterday)?`,
);
const NAMES_CLIENT = /^(?:claude|codex|gemini|cursor|opencode)\b/;

function wordsOf(text: string): string[] {
  const split = (line: string): string[] => line.match(/[\p{L}\p{N}]+/gu) ?? [];
  const line = split(text.toLowerCase())
    .join(' ')
    .replace(/try (?:it |that )?again|again please/, 'retry')
    .replace(/\btake (?:it )?over\b/, 'continue')
    .replace(/^(?:please )?(?:complete|wrap up)\b(?= \w)/, 'finish')
    .replace(EARLIER_WORK, 'continue')
    .replace(/\b(?:come on|not again|oh my god)\b/g, 'ugh');
  return split(GOES_ON.test(line) || NAMES_CLIENT.test(line) ? line.replace(REASON, ' ') : line);
}

export type RequestKind = 'work' | 'nudge' | 'greeting' | 'command';

export function requestKind(text: string): RequestKind {
  if (text.length > MAX_LENGTH) return 'work';
  if (/^\/[\w:-]+(?: [\w.-]+|\s+⎿.*)?$/s.test(text.trim())) return 'command';
  if (SMALL_TALK.test(text.trim())) return 'greeting';
  const words = wordsOf(text);
  const isEmptyWord = (word: string): boolean =>
    [NUDGES, FILLERS, GREETINGS, EXCLAMATIONS].some((set) => set.has(word)) || /^\d$/.test(word);
  if (words.length > MAX_WORDS || !words.every(isEmptyWord)) return 'work';
  const isGreeting = words.some((word) => GREETINGS.has(word)) && !words.some((word) => NUDGES.has(word));
  if (!isGreeting) return 'nudge';
  // "test it" asks for something, and "test" does not.
  return words.length > 1 && words.includes('test') ? 'work' : 'greeting';
}

/** It opens by calling off the work before it. "Don't forget the tests" does not. */
export const callsOff = (text: string): boolean =>
  /(?:^|[.,!;] )(?:(?:ok(?:ay)?|actually|no|just|please|let['’]s) )*(?:forget (?:about )?(?:it|that|this|all|the \w+)(?=[.,!;]|$| and\b)|never ?mind(?=[.,!;]|$)|(?:scrap|abandon|cancel|drop) (?:that|this|the (?:plan|task|work))(?=[.,!;]|$)|we(?: are|['’]re) not doing (?:it|that|this)\b)/i.test(
    text.slice(0, 200),
  );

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
