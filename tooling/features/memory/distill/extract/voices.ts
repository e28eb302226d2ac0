// Other people's words that nothing marks as pasted: only the sentences around them say whose they are.
import { anyOf, either, plainly } from '../../facts/phrases.js';
import { SAYS } from './pasted.js';

/** Such signs stand at the start of a sentence, or make up a short one. */
const READ_CHARS = 300;
const AGENT = anyOf('claude, codex, gemini, copilot, cursor, chatgpt, cairn, agent, assistant, there, again');
const GREETING = either(
  `^${anyOf('hi, hello, hey, dear, good (?:morning|afternoon|evening), hallo, liebe[r]?, bonjour, hola')} (?!${AGENT}\\b)[^ ,]+(?: [^ ,]+)?(?:,|!$|$)`,
);
const THANKS = /^(?:thanks|thank you|many thanks|cheers|best|yours|love)(?:[,!.](?: \S+){0,2})?$/;
const SIGN_OFF = either(
  `^${anyOf(`(?:(?:best|kind|warm|warmest) )?regards, (?:yours )?sincerely, yours (?:faithfully|truly), best wishes, all the best,
    (?:viele|beste) gruße, mit freundlichen grußen, cordialement, saludos`)}(?:[,.](?: \\S+){0,2})?$`,
  '^sent from my ',
);
const SOURCE =
  anyOf(`blog, post, article, book, readme, docs, documentation, wiki, guide, tutorial, e-?mail, mail, thread,
  tweet, talk, forum, newsletter, reddit, stack ?overflow, slack, chatgpt, colleague, coworker, vendor, internet`);
const THAT_IS = "(?:that|this|(?:all of )?the above|these|those)(?:'s| is| was| are| were| comes| came)";
const NOT_I = '(?!(?:i|we|you) )';
/** Says that what came before is someone else's. */
const ATTRIBUTES = either(
  '^(?:\\^+|↑|☝|👆) ?[a-z(]|^\\(?(?:source|via|credit): ',
  `^[(—–-]* ?(?:${THAT_IS} )?(?:(?:taken|copied|quoted|a quote) )?from (?:\\S+ ){0,3}${SOURCE}(?:[,.)]|$| i )`,
  `^(?:but |at least,? )?${THAT_IS} (?:just |only )?(?:what ${NOT_I}(?:\\S+ ){1,4}(?:${SAYS}|thinks?|wants?|claims?|tells me)\\b|according to )`,
  `^(?:or )?so (?:says|said|${NOT_I}(?:\\S+ ){1,3}(?:says?|said|claims?)\\W*$)`,
  '^\\(?(?:those are |these are )?(?:not my (?:words|rules?|opinion)|(?:his|her|their) words)',
  `^(?:i )?(?:read|saw|found|got|copied) (?:that|this) (?:in|on|from) (?:\\S+ ){0,3}${SOURCE}\\b`,
  '^(?:please |(?:can|could) you |help me )?(?:draft|write) (?:me )?an? (?:\\w+ )?(?:reply|answer|response)(?:\\W*$| to (?:this|that|it|him|her|them)\\b)',
  '^(?:how|what) (?:should|do) i (?:reply|respond|answer)\\b',
);
/** Says that what comes next is. */
const INTRODUCES = either(
  `\\b${SAYS} (?:this|the following|as follows)(?: \\w+)?\\W?$`,
  `^(?:here|this)(?: is|'s) what ${NOT_I}(?:\\S+ ){1,4}${SAYS}\\W?$`,
  `^(?:quoting |a quote from |(?:his|her|their) (?:advice|words|rules?) (?:was|were|is|are) (?:this|these))`,
);
const I_SAID = either(`\\b(?:i|we|you) (?:\\w+ ){0,2}${SAYS}\\b`);

/** The person may greet the agent or thank it, but a letter's greeting and a farewell together are another's. */
function endOfLetter(plain: string[]): number {
  const greeting = plain.findIndex((one) => GREETING.test(one) || /^(?:hi|hello|hey),$/.test(one));
  if (greeting < 0) return -1;
  // A name may stand for the farewell, on a line of its own.
  return plain.findLastIndex((one, at) => at > greeting && (THANKS.test(one) || /^-{0,2} ?[a-z]{2,20}$/.test(one)));
}

/** Nothing tells how far such words reach, so all on their side of the sign is left out. */
export function withoutOtherVoices(sentences: string[]): string[] {
  if (sentences.length < 2) return sentences;
  const plain = sentences.map((sentence) => plainly(sentence.slice(0, READ_CHARS)));
  const attributed = plain.findLastIndex((one) => ATTRIBUTES.test(one) || SIGN_OFF.test(one));
  const introduced = plain.findIndex((one) => INTRODUCES.test(one) && !I_SAID.test(one));
  return sentences.slice(Math.max(0, attributed, endOfLetter(plain)), introduced < 0 ? undefined : introduced + 1);
}

const DISOWNS = either(
  String.raw`\bi (?:\w+ )?(?:disagree|do not (?:agree|buy (?:it|that)))(?: with (?:it|that|this|them|him|her))?(?:[,.!]|$)`,
  `(?:^|[.,] )(?:but )?${THAT_IS} (?:\\w+ )?${anyOf('out of date, outdated, obsolete, nonsense, bad advice, no longer true, not true, the old rule')}\\b`,
  String.raw`\b(?:just kidding|scratch that|do you agree|agree or disagree|according to (?:him|her|them))\b`,
  `, (?:says|said|${NOT_I}(?:\\w+ ){1,3}(?:says|said)\\W*$)`,
);

/** Whether the person may not stand behind what they have just written. `plain` comes from `plainly`. */
export const disowns = (plain: string): boolean => DISOWNS.test(plain);
