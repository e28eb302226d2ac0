// What the sentences around a rule do to it. Both tests take text from `plainly`.
import { anyOf, either } from '../../facts/phrases.js';

const A_WHILE = anyOf(`today, tonight, tomorrow, for now, right now, for the (?:moment|time being), temporar(?:y|ily),
  this once, one-off, until, (?:this|that) (?:one|time|week|sprint|session|chat|task|pr|run|demo|ticket|branch)`);
const LIMITS = either(
  String.raw`^\(?(?:(?:but|only|just|well|at least|i mean|(?:that|this|it)(?: is|'s| applies| holds| goes)) ){0,3}(?:(?:for|in|on|during) )?${A_WHILE}(?:\W*$|,? (?:only|though|at least|anyway|that is|i mean)\b)`,
  String.raw`^\(?(?:\S+ ){0,3}(?:only|just) (?:\S+ ){0,2}${A_WHILE}\b|^\(?until [^,]*$`,
);
const RETRACTS = either(
  String.raw`\b${anyOf(`kidding, joking, a joke, jk, sarcas(?:m|tic), never ?mind, second thoughts?, changed my mind,
    take (?:that|it) back, (?:ignore|forget|disregard|strike|scratch|cancel) (?:that|this|it|what i)(?=\\W*$|,| said| just)`)}\b`,
  String.raw`^(?:(?:actually|wait|hm+|oh|well|no)\W+){2}|^(?:actually|wait)\W+(?:do not|no|not)\b|^(?:or |maybe )?not(?: really)?\W*$`,
  String.raw`^(?:but )?(?:that|this|it) (?:was|used to be|would be) (?:\S+ ){0,2}(?:disaster|mistake|bad|wrong|terrible|awful|stupid|rule|motto|advice|policy)\b`,
);

/** Whether a sentence withdraws the one before it, or limits it to a while. */
export const takesBack = (plain: string): boolean => LIMITS.test(plain) || RETRACTS.test(plain);

const WORDING =
  anyOf(`text, wording, copy, words, sentences?, phrases?, captions?, tooltips?, slogans?, mottos?, mantras?,
  sayings?, quotes?, headlines?, taglines?, poems?, jokes?, examples?, habits, advice, myths?, anti-?patterns?`);
const OTHERS = anyOf('he, she, they, his, her, their, (?:my|our|the|an?) (?:old|former|previous|last|other) [a-z]+');
const FRAMES = either(
  // Words are announced, and not yet given.
  String.raw`\b(?:this|these|following|here(?: is| are|'s)|below(?: is| are)?|ha[sd] an?) (?:\S+ ){0,3}${WORDING}\b`,
  String.raw`\b(?:says?|said|reads?|wrote|told (?:me|us)|insists?|insisted|used to \w+)\W*$`,
  String.raw`^${OTHERS} (?:\S+ ){0,3}(?:says?|said|told|thinks?|thought|believe[sd]?|insist\w*|taught|rules?|policy|${WORDING})\b`,
  String.raw`^(?:please )?(?:translate|proofread|rephrase|reword|imagine|suppose|pretend)\b`,
  String.raw`^here(?: is| are|'s) .*\b(?:bad|wrong|outdated|obsolete|to (?:remove|delete|drop))\b`,
);
const I_SPEAK = /\b(?:i|we) (?:\w+ ){0,2}(?:say|said|told)\b|\bmy (?:motto|mantra|advice)\b/;

/** Whether a sentence presents what follows as someone else's, or as text to work on. */
export const framesWhatFollows = (plain: string): boolean => FRAMES.test(plain) && !I_SPEAK.test(plain);
