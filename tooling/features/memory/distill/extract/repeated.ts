// Whether a candidate that is said twice may become a rule. People repeat bug reports too, so it needs a rule's form.
import { anyOf, either, plainly } from '../../facts/phrases.js';
import { soundsLikeRule, tellsOfUndoing } from '../../facts/wording.js';
import { signsIn } from './languages.js';
import { explainsAFault, isOfTheDay } from './remarks.js';
import { disowns } from './voices.js';

const SAYS_HOW_TO_WORK = either(
  String.raw`\b(?:i|we) (?:\w+ ){0,2}(?:prefer|hate|dislike|like|love|want|would rather|can not stand|use)\b|\bnot a fan\b`,
  String.raw`\b(?:told|asked) you\b|\bi (?:already )?said\b|\bwe (?:agreed|decided)\b`,
  String.raw`(?:^|[,.;:] )(?:please )?(?:avoid|stop \w+ing|do not|no more|remember to)\b`,
  String.raw`\b(?:is|are) (?:always|never) (?:\w+ed|kept|written) (?:as|in|with)\b`,
  String.raw`^(?:all|every|each) .{1,60} needs? |^in (?:this|our) (?:project|repo|codebase)\b`,
);
const OF_ONE_THING = either(
  String.raw`\bthe (?:\w+ )?ones?\b|\bthe wrong\b|\b(?:in|on|for|of|to|from) that \w`,
  String.raw`(?:^|\b(?:it|still) )(?:always|never) (?:gets?|got|\w+[^e\W]ed|\w+[^su\W]s)\b`,
  String.raw`\b${anyOf('(?:is|are|does) not work(?:ing)?, should (?:work|be fixed) now')}\b`,
);
/** It tells what the agent does, and an agent that is given it as a rule could read it as an order to go on. */
const OPENS_WITH_A_REPROACH = /^you (?:keep|are still|always|never) /;
const REPORTS_SPEECH = /^(?!i |we |as i |like i )(?:\S+ ){1,4}(?:says|said|wrote|recommends|thinks) /;

export function readsAsRule(text: string): boolean {
  const plain = plainly(text);
  if ([OF_ONE_THING, OPENS_WITH_A_REPROACH, REPORTS_SPEECH].some((pattern) => pattern.test(plain))) return false;
  if (disowns(plain) || explainsAFault(plain) || isOfTheDay(plain) || tellsOfUndoing(plain)) return false;
  return soundsLikeRule(text) || SAYS_HOW_TO_WORK.test(plain) || signsIn(plain).length > 0;
}
