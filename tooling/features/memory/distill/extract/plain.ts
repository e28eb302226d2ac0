// The few ways of speaking that are plainly a standing rule, a preference or a decision. They would rather miss a
// statement than invent one: what they miss can still wait as a candidate.
import { anyOf, either, type Pattern, plainly } from '../../facts/phrases.js';
import { isKnownTool } from '../../facts/tools.js';
import { isAboutThePerson, isProfile, likedIn, ORDER, WITHDRAWS } from '../../facts/wording.js';
import type { Sign } from './languages.js';

export type PlainKind = 'rule' | 'preference' | 'profile' | 'decision';

const PROJECT = '(?:this|our) (?:project|repo|repository|code ?base|monorepo|team)';
const LEAD_IN = `^(?:(?:in|for) ${PROJECT},? |(?:important|rule|note): |(?:when|whenever|before|after|for|in) [^,]{3,60}, )?(?:please )?`;
const URGING = anyOf(
  `we, (?:you|we) (?:should|must), (?:make sure|be sure|remember) (?:to|you), i (?:want|need) you to`,
);
/** A word that may be an order, unlike those of "always fails", "never worked" and "always the same". */
const VERB = `(?!${anyOf(`mind, the, an?, on, in, at, that, this, when, same, been, seen, had, got, get, gets, saw, heard, did, was,
  thought, said, knew, null, empty, true, false, again, ever, \\w+[^e]ed, \\w{3,}ing, \\w+[^su]s`)}\\b)[a-z][a-z-]+ `;
/** "Always show the total" says what the program is to do, and is done with once it does. */
const ABOUT_THE_PROGRAM = either(
  String.raw`\b(?:always|never) ${anyOf('show(?! me), display, hide, render, select, open, load, sort, redirect, be (?:visible|shown|displayed|selected|enabled|disabled)')}\b`,
);
const FROM_NOW_ON = anyOf('from now on, going forward, from here on(?: out)?, henceforth');
const OCCASION = anyOf('commit, push, merge, release, deploy, deployment, pr, pull request, change, edit, migration');
const EVERY_TIME = `(?:(?:before|after) (?:each|every|any) (?:\\w+ )?${OCCASION}\\b|before (?:you )?(?:commit|push)(?:t?ing)?\\b|(?:whenever|(?:every|each) time) (?:you|we) )`;
const FOR_GOOD = `(?:(?:in|for) ${PROJECT}|any more|ever again|under any circumstances)\\b`;
const BAN = anyOf('do not, stop, avoid, no more');
const WORK = anyOf(
  'code, commits?, messages?, tests?, comments?, functions?, files?, names?, migrations?, docs, secrets, imports, prs?',
);

/** Each pattern comes after a word that it needs, so that few are compiled for one sentence. */
const RULES: [RegExp, Pattern][] = [
  [
    /rule:/,
    either(
      '^(?:(?:new|house|ground|standing|project|team|one) )?rule: (?:.* )?(?:no|not|never|always|every|each|all|only|must|should|use|prefer|avoid) ',
    ),
  ],
  [
    /before/,
    either(
      String.raw`^(?:ask|check with|confirm with) me (?:first )?before (?:\S+ ){1,3}(?:any|anything|every|each)\b(?! else)`,
    ),
  ],
  [
    /always|ever/,
    either(
      `${LEAD_IN}(?:${URGING} )?(?:always|never(?: ever)?|do not ever) ${VERB}`,
      `^(?:all |every )?(?:[a-z-]+ )?${WORK} (?:must|should) (?:always|never) `,
    ),
  ],
  [
    /from|forward|forth|future/,
    either(
      String.raw`^${FROM_NOW_ON}\b.{8}|^(?:${ORDER}|do not|we) .+ ${FROM_NOW_ON}\W*$`,
      `^in (?:the )?future,? (?:please )?(?:${ORDER}|do not|always|never) `,
    ),
  ],
  [
    /before|after|whenever|time/,
    either(
      `^(?:(?:remember|make sure|be sure|do not forget) to|${ORDER}) .*${EVERY_TIME}`,
      `^${EVERY_TIME}[^,]{0,60}, (?:please )?${ORDER} `,
    ),
  ],
  [
    /^(?:do not|stop|avoid|no more|use|only|in|for|we|this|our) /,
    either(
      String.raw`^(?:${BAN}|use|only use) .*\b${FOR_GOOD}`,
      `^(?:in|for) ${PROJECT},? (?:we|${BAN}|use|only) `,
      `^(?:we|${PROJECT}) (?:only )?uses? [^,]{2,40}(?:,| and| but)? (?:not|never|instead of|rather than) `,
      '^we (?:do not|no longer) (?:use|allow|support) (?!(?:the|any|all|most) )',
      String.raw`^do not (?:commit|push|force.push|merge) (?:directly |straight )?(?:to|into|on) (?:main|master)\b`,
    ),
  ],
];
/** These are rules when they name a tool, and remarks on the task when they do not. */
const RULE_ABOUT_A_TOOL = either(
  '^(?:only )?use \\S+(?: for \\S+)?,? (?:not|never|instead of|rather than) \\S+$',
  '^(?:do not use|stop using|no more) \\S+(?: here)?(?:$|[,;.] (?:just |only |we )?use )',
  `^(?:we|${PROJECT}) (?:only )?uses? \\S+(?: here| everywhere| for .+)?\\W?$`,
);

const WE_HAVE = '^(?:we|i)(?: have)? (?:finally |just |now |recently )?';
const WE_WILL = "^(?:let's|we will|we are(?: going to)?|i will|i am)";
const DECISION = either(
  `${WE_HAVE}(?:decided|agreed (?:on|to|that)|settled on|standardi[sz]ed on) `,
  `${WE_WILL} standardi[sz](?:e|ing) on `,
  `${WE_HAVE}(?:chosen|chose|picked|opted for) .+ (?:over|instead of|rather than|for|as (?:the|our)) `,
);
const DECISION_ABOUT_A_NAME = either(
  `^we(?: have)? (?:finally |just |now |recently )?(?:switched|moved|migrated)(?: over| back)?(?: from \\S+(?: \\S+)?)? to `,
  `^we(?: have)? (?:replaced \\S+ with|dropped \\S+ (?:for|in favou?r of)) `,
  `${WE_WILL} (?:go(?:ing)? with|stick(?:ing)? with|standardi[sz](?:e|ing) on|switch(?:ing)? to|migrat(?:e|ing) to) `,
  `${WE_WILL} use .+ (?:for|instead of|rather than|as (?:the|our)) `,
);
/** "Drop the rule about unused names" may be a change to a linter's settings. */
const WITHDRAWAL = either(`^(?:you can )?(?=forget)${WITHDRAWS}`);
/** Where the work goes on is no decision. */
const A_STEP = either(
  String.raw`\b(?:branch|tab|page|screen|folder|directory|mode|plan|step|task|phase|option|approach)\b|\bto (?:main|master|develop)\b`,
);
const PREFERENCE = either(
  `^i(?: really| much| strongly| generally| usually| always)? prefer |^i (?:always|never) (?:use|want(?! to)|write|run|put|keep) |^my (?:favou?rite|preferred) .+ (?:is|are) `,
);

/** "I work for Acme" says who the person is, and "I work for hours" does not. */
const NEEDS_A_NAME = /^i (?:live|work(?! as)|speak|go|am (?:new|called|named|based)) /;

const namesTool = (plain: string): boolean => plain.split(/[^\w-]+/).some(isKnownTool);
/** A capital in mid-sentence marks a name. */
const hasName = (text: string): boolean => / `?[A-Z][A-Za-z]/.test(text);

function isRuleInAnotherLanguage(signs: Sign[]): boolean {
  if (signs.includes('moment')) return false;
  return signs.includes('standing') || (signs.includes('remember') && signs.includes('always'));
}

/** What a sentence plainly is, if anything. Whether it stands alone and holds for long is for the caller to say. */
export function plainKindOf(text: string, signs: Sign[]): PlainKind | undefined {
  const plain = plainly(text);
  const isRule = RULES.some(([word, pattern]) => word.test(plain) && pattern.test(plain));
  if ((isRule && !ABOUT_THE_PROGRAM.test(plain)) || isRuleInAnotherLanguage(signs)) return 'rule';
  if (namesTool(plain) && RULE_ABOUT_A_TOOL.test(plain)) return 'rule';
  if (plain.includes(' rule ') && WITHDRAWAL.test(plain)) return 'decision';
  if (!/^(?:i|we|my|let's) /.test(plain)) return undefined;
  if (DECISION.test(plain)) return 'decision';
  if (DECISION_ABOUT_A_NAME.test(plain) && !A_STEP.test(plain) && (hasName(text) || namesTool(plain)))
    return 'decision';
  if (PREFERENCE.test(plain) && (isAboutThePerson(text) || likedIn(text) || namesTool(plain))) return 'preference';
  if (NEEDS_A_NAME.test(plain) && !hasName(text)) return undefined;
  return isProfile(text) && isAboutThePerson(text) ? 'profile' : undefined;
}
