// Takes a statement apart into what it is for and what it is against, so that two can be compared.
import { tokenize } from '../../../core/text/fold.js';
import { isStopWord } from '../../../core/text/stop-words.js';
import { anyOf, either, plainly } from './phrases.js';
import { IS_ALLOWED_NOW, tellsOfUndoing, WITHDRAWS } from './wording.js';

/** "Don't use mocks in e2e tests" is against `mock`, within `e2e test`. */
export interface Claim {
  isFor: boolean;
  /** It picks something to use, as opposed to saying what to do or what is so. */
  isChoice: boolean;
  /** It withdraws the rule on its subject, whichever way that went. */
  isWithdrawal?: boolean;
  subject: string[];
  within: string[];
}

export interface Statement {
  claims: Claim[];
  /** Its names and numbers: the terms that can be one value among several. */
  values: Set<string>;
  /** A question, a guess, a complaint or an order for the moment settles nothing. */
  isFirm: boolean;
}

const READ_CHARS = 600;
/** Words that make a sentence a rule or a decision without saying what about. */
const FRAME = new Set(
  `always ever please just only also now use uses using used prefer prefers decided decide agreed chose chosen let go going
  stick must shall remember want need make sure all each every instead again here user ok actually directly through no
  immer bitte verwende benutze nutze mehr toujours utilise ne siempre usa uses sempre usare всегда используй больше`.split(
    /\s+/,
  ),
);
/** Phrases that say when or where a statement was made. */
const ASIDE = new RegExp(
  String.raw`\b${anyOf(`do not forget to, never forget to, any more, from now on, going forward, at all, after all, yesterday,
    recently, last (?:week|month|year|sprint), (?:in|for) (?:this|our|the) (?:project|repo|repository|codebase)`)}\b`,
  'g',
);
const NEGATION = new RegExp(
  [
    String.raw`\b(?:not|never|no longer|no more|avoid|forbidden|banned)\b|^(?:we )?(?:have )?(?:no(?! longer| more)|stop(?:ped)?|dropped)\b`,
    String.raw`\b(?:nicht|niemals|nie|keine?n?|jamais|pas|nunca|nao|non(?= )(?: mai)?)\b|никогда не |(?:^| )не `,
    '不要再?|不再|禁止|别',
  ].join('|'),
  'g',
);
const UNSETTLED = either(
  String.raw`\b(?:for now|for the moment|today|this time|temporar(?:y|ily)|yet|maybe|perhaps|might|could|sometimes|not (?:always|only|just))\b`,
  String.raw`[?？]|^if\b|\b(?:it|this|that) (?:just |still )?(?:is|was|does) not\b`,
);
const QUALIFIER = anyOf(
  'in, for, on, to, at, with, without, when, whenever, while, if, unless, except, before, after, during, as, inside, outside, from',
);
const FIRST_QUALIFIER = new RegExp(`(?:^| )${QUALIFIER} `);
const ONLY_QUALIFIES = new RegExp(`^(?:only |but )?${QUALIFIER} `);
const CHOOSES = /\b(?:us(?:e|es|ing)|prefers?|go with|going with|chose|chosen)\b/;
const LEADS_TO_THE_SUBJECT =
  /\b(?:decided|agreed|remember|want|need|have|sure|going|allowed) (?:to|on)\b|\b(?:go|going|stick) with\b/g;
/** The ", not" of "use Vitest, not Jest", which does not start a clause of its own. */
const REJECTED = /(?:,|,? but) not (?!(?:in|for|on|when) )/;
const CHANGED = '(?:(?:switch|mov|migrat|chang)(?:e|ed|ing)?|(?:went|gone|going)(?= back))';
const REST = `(?<rest> ${QUALIFIER} .+)?$`;
/** Each names what is taken, and what is left for it. */
const REPLACEMENTS = [
  `^(?:we|i|let's)(?: have| are)? ${CHANGED} (?:(?<what>.+?) )??(?:away |back )?from (?<left>.+?) (?:back )?to (?<taken>.+?)${REST}`,
  `^(?:we|i|let's)(?: have| are)? ${CHANGED} (?:back )?to (?<taken>.+?)(?: from (?<left>.+?))?${REST}`,
  `^(?:we|i)(?: have)? (?:replaced|dropped) (?<left>.+?) (?:with|by|for|in favou?r of) (?<taken>.+?)${REST}`,
  `^(?<taken>.*\\bprefers? .+?) (?:over|to(?= \\S+$)) (?<left>.+?)${REST}`,
  `^(?<taken>.+?) (?:instead of|rather than|and not) (?<left>.+?)${REST}`,
].map((pattern) => new RegExp(pattern));

/** Enough to make "mocks", "mocked" and "mocking" one term. */
function stemOf(word: string): string {
  if (word.length <= 3) return word;
  return word
    .replace(/(?<=.{3})(?:ing|ed|(?<![su])s)$/, '')
    .replace(/e$/, '')
    .replace(/([a-z])\1$/, '$1');
}

/** The terms of a text, in their order. A sign that is part of a name, as in C# and C++, stays in it. */
export function termsOf(text: string): string[] {
  return tokenize(text.replace(/(?<=\w)#/g, 'sharp').replace(/(?<=\w)\+\+/g, 'plus'))
    .filter((word) => !isStopWord(word) && !FRAME.has(word))
    .map(stemOf);
}

function claimOf(clause: string): Claim {
  const bare = clause.replace(NEGATION, ' ').replace(LEADS_TO_THE_SUBJECT, ' ');
  const at = FIRST_QUALIFIER.exec(bare)?.index ?? bare.length;
  const subject = termsOf(bare.slice(0, at));
  const within = termsOf(bare.slice(at));
  const isFor = (clause.match(NEGATION)?.length ?? 0) % 2 === 0;
  const isChoice = CHOOSES.test(clause);
  return subject.length > 0 ? { isFor, isChoice, subject, within } : { isFor, isChoice, subject: within, within: [] };
}

const WITHDRAWAL = either(`^(?:please |actually |you can )?(${WITHDRAWS})(.+)`);
const PERMISSION = either(`^(.+?) ${IS_ALLOWED_NOW}(.*)`);

function withdrawalOf(opening: string, rule: string): Claim {
  const claim = claimOf(rule);
  if (!claim.isFor || opening.endsWith('against ')) return { ...claim, isFor: true };
  return /\balways\b/.test(rule) ? { ...claim, isFor: false } : { ...claim, isFor: false, isWithdrawal: true };
}

function claimsOf(clause: string): Claim[] {
  const [, opening, rule] = WITHDRAWAL.exec(clause) ?? [];
  if (opening && rule) return [withdrawalOf(opening, rule)];
  const [, allowed, limit] = PERMISSION.exec(clause) ?? [];
  if (allowed) return [claimOf(`${allowed}${limit}`)];
  const parts = REPLACEMENTS.map((pattern) => pattern.exec(clause)?.groups).find(Boolean);
  const taken = claimOf(parts?.taken ?? '');
  if (!parts || !taken.isFor) return [claimOf(clause)];
  const within = [...taken.within, ...termsOf(`${parts.what ?? ''} ${parts.rest ?? ''}`)];
  return [
    { ...taken, isChoice: true, within },
    { isFor: false, isChoice: true, subject: termsOf(parts.left ?? ''), within },
  ];
}

export function statementOf(text: string): Statement {
  const read = text.slice(0, READ_CHARS);
  const plain = plainly(read);
  const clauses = plain
    .replace(ASIDE, ' ')
    .replace(REJECTED, ' and not ')
    .split(/[.!;:,](?: |$)|[。，]| but /)
    .map((clause) => clause.replace(/ +/g, ' ').trim());
  // "In e2e tests, …" and "…, unless it is slow" limit all the rest.
  const limits = clauses.filter((clause) => ONLY_QUALIFIES.test(clause)).flatMap(termsOf);
  const claims = clauses
    .filter((clause) => !ONLY_QUALIFIES.test(clause))
    .flatMap(claimsOf)
    .filter(({ subject }) => subject.length > 0)
    .map((claim) => ({ ...claim, within: [...claim.within, ...limits] }));
  const values = read.match(/(?<=[^.!?] )[A-Z][\w#+]*|\b\d\w*/g) ?? [];
  return { claims, values: new Set(values.flatMap(termsOf)), isFirm: !UNSETTLED.test(plain) && !tellsOfUndoing(plain) };
}
