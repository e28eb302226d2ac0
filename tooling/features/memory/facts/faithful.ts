// Whether a fact keeps to what its quotation meant, in the sentence that it was cut from.
import { framesWhatFollows, takesBack } from '../distill/extract/neighbours.js';
import { disowns } from '../distill/extract/voices.js';
import { anyOf, either, plainly } from './phrases.js';
import { subjectOf } from './subject.js';

const SPEECH =
  anyOf(`says?, said, saying, tells?, told, telling, thinks?, thought, claims?, claimed, suggests?, suggested,
  recommends?, recommended, insists?, insisted, wrote, believes?, argues?, argued, wants, wanted`);
const REPORTS = either(String.raw`\b${SPEECH}\b|\baccording to\b`);
const OWN_SPEECH = new RegExp(
  String.raw`\b(?:i|we)(?: (?:have|had|am|do|keep|kept|already|just|always|really|still))* ${SPEECH}\b`,
  'g',
);
const WONDERS = either(String.raw`^(?:should|shall) (?:i|we)\b|\b(?:whether|what if|(?:wonder\w*|not sure) if)\b`);
/** Such a question is an order, or a reproach. */
const REQUEST = either(
  String.raw`^(?:(?:can|could|would|will) you (?:please )?(?:always|never|stop|not|remember|from now on)|why do you keep|how (?:many times|often))\b`,
);
const REJECTS = either(
  String.raw`\b(?:he|she|they|that|which)(?: is| are| was|'s) (?:\w+ ){0,2}(?:wrong|mistaken|nonsense|bad idea)\b`,
);
const THIS_ONCE = either(
  String.raw`\b${anyOf(`for now, for today, (?:just|only) today, today only, this once, this time, temporarily,
    for the (?:moment|time being), (?:for|in|on) this (?:one|pr|pull request|task|commit|run|session|ticket|demo)`)}\b`,
);

/** Whether the person stands behind the words, for good. `lead` is what their sentence has before them. */
export function isMeant(sentence: string, lead: string, before = '', after = ''): boolean {
  const plain = plainly(sentence);
  const next = plainly(after);
  if (/[?？]\W*$/.test(sentence) && asksOnly(plain, lead)) return false;
  if (WONDERS.test(lead) || REPORTS.test(lead.replace(OWN_SPEECH, ''))) return false;
  if (THIS_ONCE.test(plain) || REJECTS.test(plain) || disowns(plain)) return false;
  return !takesBack(next) && !disowns(next) && !framesWhatFollows(plainly(before));
}

/** A statement may end in a question, as "never use floats, ok?" does, and a groan may take a question mark. */
function asksOnly(plain: string, lead: string): boolean {
  if (REQUEST.test(plain) || /^(?:ugh|argh|seriously)\b/.test(plain)) return false;
  return lead !== '' || !/, (?:ok|okay|please|got it|understood|remember|(?:can|could|will) you\b.*)\W*$/.test(plain);
}

const NUMERALS = 'zero one two three four five six seven eight nine ten eleven twelve'.split(' ');
const numbersIn = (plain: string): string[] => plain.replace(/(?<=\d),(?=\d{3})/g, '').match(/\d+(?:\.\d+)*/g) ?? [];

function addsNumber(fact: string, said: string): boolean {
  const known = new Set([...numbersIn(said), ...said.split(/\W+/).map((word) => String(NUMERALS.indexOf(word)))]);
  return numbersIn(fact).some((number) => !known.has(number));
}

const COMPARES = / (?:over|than|instead of) |, not /;
const AT_MOST = /\b(?:under|below|at most|up to|max(?:imum)?|(?:less|fewer|shorter) than) \d/;
const AT_LEAST = /\b(?:over|above|at least|min(?:imum)?|(?:more|longer) than) \d/;
const BANS = /\b(?:not|no|never|avoid)\b/;

function boundOf(plain: string): number {
  return (Number(AT_LEAST.test(plain)) - Number(AT_MOST.test(plain))) * (BANS.test(plain) ? -1 : 1);
}

function reverses(fact: string, said: string): boolean {
  if (boundOf(fact) * boundOf(said) < 0) return true;
  const [liked, other] = said.split(COMPARES).map(subjectOf);
  const [first, second] = fact.split(/\bprefer/.test(fact) && !COMPARES.test(fact) ? ' to ' : COMPARES).map(subjectOf);
  if (!liked || !other || !first) return false;
  const takesOther = [...first].some((word) => other.has(word) && !liked.has(word));
  if (second) return takesOther && [...second].some((word) => liked.has(word) && !other.has(word));
  return takesOther && !BANS.test(fact) && !BANS.test(said) && ![...liked].some((word) => first.has(word));
}

const WIDE = /\b(?:any\w*|all|every\w*|each)\b/;
const INCLUDES = /\b(?:including|even|regardless)\b/;

/** "Always" and a ban already speak of every case, so "all" adds nothing to them. */
function widens(fact: string, said: string): boolean {
  if (INCLUDES.test(fact) && !INCLUDES.test(said)) return true;
  return WIDE.test(fact) && !WIDE.test(said) && !/\b(?:always|never)\b/.test(said);
}

/** Whether a rewording changes a number, turns a comparison round, or reaches further than what was said. */
export function distorts(text: string, sentence: string): boolean {
  const [fact, said] = [plainly(text), plainly(sentence)];
  return addsNumber(fact, said) || reverses(fact, said) || widens(fact, said);
}
