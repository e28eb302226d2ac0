// How likely a sentence is to hold something lasting. No cue proves it, so each has a weight, and they add up.
import { anyOf, either, type Pattern } from '../../facts/phrases.js';
import { IS_ALLOWED_NOW, ORDER, WITHDRAWS } from '../../facts/wording.js';
import type { Sign } from './languages.js';
import { isForTheMoment, isHedged } from './moment.js';

type Cue = [weight: number, pattern: Pattern];

const cue = (weight: number, ...parts: string[]): Cue => [weight, either(...parts)];
const words = (choices: string): string => String.raw`\b${anyOf(choices)}\b`;

/** Where an order can begin. */
const CLAUSE = '(?:^|[,;:(-] ?|\\b(?:and|but|so|please|also|just|then|you|we) )';
const HABIT = anyOf(
  'use, add, create, write, put, make, include, commit, push, run, hard-?code, mock, generate, install, leave',
);
/** After these "no" is an answer or a report, and not a ban. */
const AFTER_A_PLAIN_NO = anyOf(`i, it, that, this, the, we, you, problem, change, luck, errors?, need, still, thanks,
  not, do, just, make`);

/** A convention in the passive, which has the look of a report of a fault. */
const HOW_IT_IS_KEPT = `(?:is|are) (?:always|never) ${anyOf(
  'stored, kept, written, named, saved, formatted, encoded, expressed, passed, prefixed, committed, logged, measured',
)}`;
const CONVENTION = either(words(HOW_IT_IS_KEPT));

const CUES: Cue[] = [
  // Time without end.
  cue(
    0.7,
    words('from now on, going forward, moving forward, from here on, henceforth, next time, as a rule, by default we'),
  ),
  cue(
    0.6,
    `${CLAUSE}(?:always|never) (?!mind)`,
    words('(?:should|must|to|will) (?:always|never), not ever, at all times'),
  ),
  cue(0.3, words('always, never, in (?:the )?future, any more, no longer')),
  cue(
    0.5,
    words('(?:every|each|any) time (?:you|we), whenever (?:you|we|possible), as (?:we|you) (?:go|progress|work)'),
    words(
      '(?:before|after|on|with|for) (?:each|every|any) (?:\\w+ )?(?:commit|change|push|release|task|edit|pr|feature|step|update)s?',
    ),
    words(
      'when (?:you )?(?:writ|edit|add|creat|chang|commit|mak|updat|work)(?:e|ing|ting)?, before (?:you )?(?:commit|push|merg)\\w*',
    ),
    words('keep (?:\\S+ ){1,4}(?:up.to.date|updated|in sync|consistent)'),
  ),
  cue(
    0.5,
    `${CLAUSE}(?:ask(?: me)?|(?:check|confirm) with me) (?:first |for permission )?before\\b`,
    words(HOW_IT_IS_KEPT),
    '^(?:i|we) want (?:\\S+ ){1,4}(?:everywhere|throughout|(?:in|for|across) (?:all|every))\\b',
    '^(?:all|every|each) (?:\\S+ ){1,3}(?:needs?|requires?) an? ',
  ),
  // Asking to remember.
  cue(
    0.6,
    `${CLAUSE}remember\\b`,
    words(
      '(?:do not|never) forget, remind(?:er| you), (?:keep|bear) in mind, take note, memori[sz]e, future reference',
    ),
  ),
  cue(0.45, words('(?:add|put|save|write|update)\\b.{0,40}(?:rules?|memory|claude\\.md|agents\\.md|cursorrules)')),
  // Reproaches.
  cue(
    0.55,
    words(
      'i (?:have )?(?:already |just )?(?:told|asked) you, (?:as|like) i (?:said|mentioned), i (?:already )?said, how many times',
    ),
    words('you (?:keep|always|never|forgot|are still|should not|must not|should have|are not (?:supposed|allowed))'),
    words('why (?:do|did|are|would) you, (?:stop|quit) \\w+ing, did you (?:remember|forget), we (?:agreed|discussed)'),
  ),
  // Tastes.
  cue(
    0.55,
    words('(?:i|we) (?:\\w+ ){0,2}(?:prefer|hate|dislike), my preference, not a fan, (?:i|we) would rather, prefer'),
  ),
  cue(
    0.42,
    words('(?:i|we) (?:really )?do not (?:really )?(?:like|want|care), i (?:like|love) (?:to|my|when|having|using)'),
  ),
  cue(0.25, words('(?:i|we) do not need, no need, i (?:\\w+ )?want (?:you to|all|every|everything|to (?:\\w+ )?use)')),
  // Bans.
  cue(
    0.5,
    `${CLAUSE}do not ${HABIT}\\b`,
    words('(?:should|must) not (?:be )?(?:use|have|contain|add)\\w*, not allowed, forbidden, avoid'),
  ),
  cue(0.4, `(?:^|[,;] |please )no (?!${AFTER_A_PLAIN_NO}\\b)[a-z]+ ?[a-z]`, words('only use, use only, without using')),
  cue(0.22, `${CLAUSE}do not [a-z]`, `^only |${CLAUSE}only ${ORDER}\\b`),
  // Rules that are lifted. "The build is fine now" only reports.
  cue(
    0.42,
    `^(?:you can )?${WITHDRAWS}`,
    `^(?!(?:the|it|that|this|they|everything|all|things)\\b)(?:\\S+ ){1,4}${IS_ALLOWED_NOW}`,
  ),
  // One thing in place of another.
  cue(0.25, words('instead of, rather than'), ', not \\w'),
  cue(0.2, `${CLAUSE}(?:should |must )?use\\b`),
  // Principles.
  cue(
    0.42,
    words(`best pra\\w+, conventions?, guidelines?, principles?, (?:coding|code|our) (?:style|standards?), style guide, policy,
      idiomatic, source of truth, backwards?.compat\\w+, over-?engineer\\w*, keep (?:it|things|the code) (?:simple|clean|minimal|short),
      kiss, yagni, tdd, separation of concerns, dependency injection, (?:camel|snake|kebab|pascal).?case, hard.?cod(?:e|ed|ing)`),
    words('(?:all|every|any|each) (?:\\S+ ){1,4}(?:must|should|needs? to|ha(?:ve|s) to)'),
  ),
  cue(
    0.2,
    words(
      'consistent(?:ly)?, everywhere, throughout, in general, generally, standard, naming, reus\\w+, duplicat\\w+, follow, stick to',
    ),
  ),
  cue(0.2, words('should, ensure, supposed to, important')),
  cue(0.25, words('must, make sure, belongs? in, responsible for')),
  // Decisions and stable facts.
  cue(
    0.5,
    words('(?:we|i) (?:have )?(?:decided|chose|settled), we (?:have )?(?:switched|moved|migrated|dropped)'),
    words(
      'we (?:do not |only |also |are |will |will be |are not )?(?:use|using|support|target|follow), (?:go|going|stick) with',
    ),
    words('(?:this|our|the) (?:project|repo|codebase|team|company) (?:uses|is|requires|only|does not|has to)'),
  ),
  cue(
    0.3,
    words(
      '(?:in|for) (?:this|our) (?:project|repo|repository|codebase), note that, fyi, the goal is, by design, on purpose, intentional(?:ly)?',
    ),
  ),
  cue(
    0.42,
    words(
      'i (?:only |usually |normally )?(?:use|work (?:on|with|in)), i am (?:using|on|not an?|an?|new to)(?! bit| little), my (?:machine|setup|os|shell|workflow)',
    ),
    words('our (?:users|customers|team|servers?|clients|stack|ci), (?:production|staging|prod) (?:is|runs|uses)'),
  ),
];

const WEIGHT_OF_SIGN: Record<Sign, number> = {
  standing: 0.8,
  remember: 0.6,
  reproach: 0.5,
  taste: 0.5,
  ban: 0.5,
  always: 0.45,
  convention: 0.42,
  duty: 0.22,
  moment: 0,
};

/** "It always crashes" and "I never get a reply" report a fault. */
const REPORTS_A_FAULT = either(
  words('(?:always|never) (?:\\w+(?:ed|[^su]s)|get|got|see|seen|empty|null|zero|the same)'),
  words('seems? to, (?:is|are) (?:not )?(?:shown|displayed|gone|found)'),
  words(
    '(?:is|are|was|does) not work(?:ing)?, (?:get|got|getting) (?:an?|this|the) (?:\\w+ )?error, when i (?:click|run|open|select)\\w*',
  ),
);
const ONLY_WONDERS = /^(?:do you remember|(?:have|did|if) we) /;
/** Orders about one place on a screen are the commonest that sound like rules. */
const ABOUT_A_SCREEN = either(
  words(
    'button, dropdown, checkbox, text ?box, modal, popup, sidebar, tooltip, border, chart, colou?r(?:s|ed)?, click(?:s|ed)?, screenshot, \\d+px, line \\d+',
  ),
);

/** From 0 to 1. `plain` comes from `plainly`, and `signs` are its cues in other languages. */
export function likelihoodOf(plain: string, signs: Sign[]): number {
  const weights = [
    ...CUES.filter(([, pattern]) => pattern.test(plain)).map(([weight]) => weight),
    ...signs.map((sign) => WEIGHT_OF_SIGN[sign]),
  ];
  if (weights.length === 0 || isForTheMoment(plain) || signs.includes('moment') || ONLY_WONDERS.test(plain)) return 0;
  const doubts: [boolean, number][] = [
    [REPORTS_A_FAULT.test(plain) && !CONVENTION.test(plain), 0.6],
    [ABOUT_A_SCREEN.test(plain), 0.6],
    [/[?？]$/.test(plain), 0.85],
    [isHedged(plain), 0.8],
  ];
  const likelihood = 1 - weights.reduce((rest, weight) => rest * (1 - weight), 1);
  return doubts.reduce((rest, [applies, factor]) => (applies ? rest * factor : rest), likelihood);
}
